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

/** @type {Partial<Record<Command["type"], string>>} */
const ACTIONS = {
  send: "Send the text",
  resend: "Send the text again",
  send_nonresponse: "Send the no-response message",
  close: "Send the closing message",
  end: "End the session",
  open_incident: "Enter it and send nobody",
  update_incident: "Change it and send nobody",
  cancel_incident: "Cancel the incident",
  set_location: "Send the read-back",
  confirm_location: "Confirm the location",
};

/**
 * The label of the button that goes ahead despite the warning.
 * @param {Command} command
 */
export const actionName = ({ type }) =>
  ACTIONS[type] ?? type.replaceAll("_", " ").replace(/^./, (letter) => letter.toUpperCase());
