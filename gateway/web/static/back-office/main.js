// The entry point for the back-office pages, which supervisors, detectives and admins use.

import { drawNav } from "../lib/nav.js";
import { user, withErrorBanner } from "./page.js";
import { recordsPage } from "./records.js";
import { reportsPage } from "./reports.js";
import { searchPage } from "./search.js";
import { transcriptPage } from "./transcript.js";
import { usersPage } from "./users.js";

/** @type {Record<string, () => Promise<void>>} */
const PAGES = {
  "/search": searchPage,
  "/transcript": transcriptPage,
  "/reports": reportsPage,
  "/records": recordsPage,
  "/users": usersPage,
};

drawNav(user);
withErrorBanner(PAGES[location.pathname])();
