// Turns the OpenAPI description on standard input into the browser's types. scripts/generate-types runs it.

import { readFile, writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { compile } from "json-schema-to-typescript";

const OUTPUT = "gateway/web/static/lib/api-types.d.ts";
const PREFIX = "/api/v1";
const HEADER = `// @generated from the OpenAPI description by scripts/generate-types. Do not edit.
// Only the type checker reads this file. Each schema takes one line.`;

// These would add a comment or a named type for every field.
const ANNOTATIONS = ["title", "description", "default", "discriminator"];

/** Rewrites a JSON Schema into the older draft that json-schema-to-typescript reads. */
function simplify(schema) {
  if (typeof schema !== "object") return schema;
  const result = Object.fromEntries(Object.entries(schema).filter(([key]) => !ANNOTATIONS.includes(key)));
  if (result.properties) result.properties = mapValues(result.properties, simplify);
  for (const key of ["items", "additionalProperties"]) if (key in result) result[key] = simplify(result[key]);
  for (const key of ["anyOf", "oneOf", "allOf", "prefixItems"])
    if (key in result) result[key] = result[key].map(simplify);
  if (result.type !== "array") return result;
  // Only a tuple has a fixed length. The library would spell out every length that a limit allows.
  if (!result.prefixItems) return { type: "array", items: result.items };
  return { type: "array", items: result.prefixItems, minItems: result.minItems, additionalItems: false };
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

const objectOf = (properties) => ({ type: "object", properties, required: Object.keys(properties) });

const jsonSchemaOf = (message) => message?.content?.["application/json"]?.schema ?? { type: "null" };

/** The routes that take one HTTP method, by path, each with its response and its request body. */
function routesFor(method, paths) {
  const routes = Object.entries(paths)
    .filter(([path, operations]) => path.startsWith(PREFIX) && operations[method])
    .map(([path, { [method]: operation }]) => {
      const [, success] = Object.entries(operation.responses).find(([status]) => Number(status) < 400);
      const body = operation.requestBody ? jsonSchemaOf(operation.requestBody) : { tsType: "object" };
      return [
        path.slice(PREFIX.length),
        objectOf({ ...(method === "post" && { body }), response: jsonSchemaOf(success) }),
      ];
    });
  return objectOf(Object.fromEntries(routes));
}

async function generate({ paths, components }) {
  const routes = objectOf({ get: routesFor("get", paths), post: routesFor("post", paths) });
  const schemas = mapValues(components.schemas, simplify);
  for (const [title, schema] of Object.entries(schemas)) schema.title = title;
  const failure = { $ref: "#/components/schemas/Failure" };
  const root = { ...simplify(objectOf({ ...routes.properties, failure })), components: { schemas } };
  const source = await compile(root, "Routes", { additionalProperties: false, bannerComment: "", format: false });
  const declarations = source
    .replace(/\/\*\*.*?\*\//gs, "")
    .trim()
    .split(/\n+(?=export )/);
  const lines = declarations.map(toOneLine).sort().map(withOneRoutePerLine);
  return `${[HEADER, ...lines].join("\n")}\n`;
}

const toOneLine = (declaration) => declaration.replace(/\{\n+/g, "{ ").replace(/\n+\}/g, " }").replace(/\n+/g, "; ");

const withOneRoutePerLine = (line) =>
  line.startsWith("export interface Routes ") ? line.replace(/ (?="\/|get:|post:|failure:)/g, "\n  ") : line;

const types = await generate(await json(process.stdin));
if (!process.argv.includes("--check")) {
  await writeFile(OUTPUT, types);
} else if (types !== (await readFile(OUTPUT, "utf8").catch(() => ""))) {
  console.error(`error: ${OUTPUT} does not match the API. Run scripts/generate-types and commit the result.`);
  process.exitCode = 1;
}
