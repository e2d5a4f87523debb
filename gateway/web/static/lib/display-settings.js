// Theme and text size. They are stored per workstation, so they persist after sign-out.

/** @type {Record<string, {label: string, choices: Record<string, string>}>} */
export const DISPLAY_SETTINGS = {
  theme: { label: "Theme", choices: { "": "Match the computer", light: "Light", dark: "Dark" } },
  size: { label: "Text size", choices: { small: "Small", "": "Standard", large: "Large", largest: "Largest" } },
};

/** @param {string} name */
export const displaySetting = (name) => localStorage.getItem(`text911.${name}`) ?? "";

/**
 * @param {string} name
 * @param {string} value
 */
export function saveDisplaySetting(name, value) {
  localStorage.setItem(`text911.${name}`, value);
  document.documentElement.dataset[name] = value;
}

for (const name of Object.keys(DISPLAY_SETTINGS)) saveDisplaySetting(name, displaySetting(name));
