// A real OpenID Connect provider for the tests. Any password will do, and the name is also the user's group.
// Usage: node identity-provider.js PORT REDIRECT_URI

import Provider from "oidc-provider";

const [port, redirectUri] = process.argv.slice(2);

new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "text911", client_secret: "tests only: a+b", redirect_uris: [redirectUri] }],
  claims: { openid: ["sub"], profile: ["preferred_username", "groups"] },
  pkce: { required: () => true },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({ sub, preferred_username: `county.${sub}`, groups: [sub] }),
  }),
}).listen(Number(port), "127.0.0.1", () => console.log("listening"));
