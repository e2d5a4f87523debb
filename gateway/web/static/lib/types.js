// The API's shapes, as far as the pages use them.

/**
 * @typedef {{name: string, role: string, agency: string}} User
 * @typedef {{type: string, [field: string]: unknown}} Command
 *
 * @typedef {object} Message
 * @property {string} id
 * @property {number} seq
 * @property {[number, number]} position
 * @property {"in" | "out"} direction
 * @property {string} text
 * @property {string} at
 * @property {?string} sent_at
 * @property {boolean} late
 * @property {string} by
 * @property {string} status
 * @property {?string} detail
 * @property {number} attachments
 * @property {boolean} automatic
 * @property {boolean} held
 * @property {?{index: number, count: number}} part
 * @property {?{how: string, message: string}} reaction
 * @property {string[]} notices
 * @property {{name: string, span: [number, number]}[]} cues
 * @property {Abbreviation[]} abbreviations
 * @property {?{language: string, english: string, by: string}} translation
 * @property {?string} translation_trouble
 *
 * @typedef {{text: string, meaning: string, kind: string, span: [number, number]}} Abbreviation
 *
 * @typedef {{seq: number, at: string, by: string, type: string, text: string}} Activity
 * @typedef {{label: string, command: ?Command, form: ?string, sends: ?string, fields: Record<string, string>}} Action
 * @typedef {{name: string, rule: string, text: string, who: string, urgent: boolean, warning: ?string, actions: Action[]}} Prompt
 * @typedef {{question: string, label: string, preset: string, asked: boolean, answer: ?string}} ChecklistItem
 * @typedef {{lat: ?number, lon: ?number, radius_m: ?number}} Located
 * @typedef {Located & {outline: [number, number][], civic: ?string}} CarrierLocation
 * @typedef {Located & {text: string, kind: string, address: string, details: string[], match: string, jurisdiction: ?string, rival: boolean, warnings?: string[]}} Place
 * @typedef {{pending: boolean, location: ?CarrierLocation, at: ?string, trouble: ?string}} Lookup
 * @typedef {Located & {text: ?string, confirmed: boolean, jurisdiction: ?string, carrier: ?CarrierLocation, lookup: Lookup, warnings: string[], suggestions: Place[]}} Location
 *
 * @typedef {object} Incident
 * @property {string} id
 * @property {string} agency
 * @property {?string} number
 * @property {string} type_code
 * @property {string} definition
 * @property {?number} priority
 * @property {string} how_received
 * @property {string} opened_at
 * @property {string} opened_by
 * @property {?string} trouble
 * @property {boolean} linked
 * @property {boolean} cancelled
 * @property {boolean} by_hand
 * @property {?string} progress
 *
 * @typedef {Incident & {caller: string, session: string, location: Location, text: string, linked_calls: object[]}} IncidentReport
 *
 * @typedef {object} Summary
 * @property {string} id
 * @property {number} seq
 * @property {string} state
 * @property {string} caller
 * @property {boolean} can_be_called
 * @property {?string} previous_session
 * @property {string} opened_at
 * @property {string} urgent_at
 * @property {string} agency
 * @property {?string} dispatcher
 * @property {?{to: string, line: ?string, taken_by: ?string}} transfer
 * @property {?{agency: string, withdrawn: boolean}} referral
 * @property {?{to: string, briefing: string}} handover
 * @property {boolean} on_screen
 * @property {string[]} alarms
 * @property {string[]} acknowledged
 * @property {?string} language
 * @property {string[]} cues
 * @property {boolean} silent
 * @property {boolean} no_call
 * @property {Location} location
 * @property {number} read_seq
 * @property {{first_seq: number, count: number, missing: number[]}[]} split_texts
 * @property {Prompt[]} prompts
 * @property {ChecklistItem[]} checklist
 * @property {Incident[]} incidents
 *
 * @typedef {Summary & {messages: Message[], activity: Activity[], omitted: number}} Session
 * @typedef {{at: string, caller: string, text: string, attachments: number}} SpooledText
 * @typedef {{database_down: boolean, texts: SpooledText[], omitted: number}} Outage
 * @typedef {{from_seq: number, session: Summary, messages: (Partial<Message> & {id: string})[], activity: Activity[]}} Update
 *
 * @typedef {{name: string, ready: boolean, gone: boolean, sessions: number, overloaded: boolean}} Seat
 * @typedef {{dispatchers: Seat[], staffed: string[]}} Desk
 * @typedef {{name: string, route: string, phone: ?string, jurisdictions: string[], note: string}} Agency
 * @typedef {{code: string, definition: string, priority: ?number, comment: string, combined: boolean}} TypeCode
 * @typedef {{name: string, label: string, text: string}} Preset
 *
 * @typedef {object} Profile
 * @property {string} version
 * @property {string} agency
 * @property {string} time_zone
 * @property {boolean} training
 * @property {Record<string, number>} timers
 * @property {Record<string, Agency>} agencies
 * @property {{advised: string, fallback: string, priorities: {value: number, label: string}[], suffixes: Record<string, string>}} incidents
 * @property {TypeCode[]} type_codes
 * @property {Preset[]} presets
 * @property {Record<string, {name: string, reviewed: boolean, glossary: Record<string, string>}>} languages
 * @property {Record<string, {label: string, type_codes: string[]}>} cues
 * @property {Record<string, string>} reference
 * @property {Record<string, string>} alarms
 * @property {Record<string, boolean>} services
 */

export {};
