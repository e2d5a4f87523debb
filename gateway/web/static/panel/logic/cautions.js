// Finds the warning, if any, that a command must show before it is sent.

/** @import {SessionSummary} from "../../lib/api-types.js" */
/** @import {Command} from "../../lib/types.js" */

/**
 * @param {SessionSummary} session
 * @param {Command} command
 * @param {string} advisedCode the type code that sends nobody
 * @returns {string | undefined}
 */
export function cautionFor({ cautions, location }, command, advisedCode) {
  switch (command.type) {
    case "open_incident":
    case "update_incident":
      if (command.type_code?.trim().toUpperCase() !== advisedCode) return undefined;
      return command.type === "open_incident" ? cautions.advised : cautions.cancel_incident;
    case "set_location":
      return command.read_back ? cautions.send : undefined;
    case "confirm_location":
      return location.disputed && command.text === location.text ? cautions.confirm_location : undefined;
    default:
      return cautions[command.type];
  }
}
