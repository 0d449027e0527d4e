// All that the passes know of Kotlin. It is loaded only when an input holds Kotlin classes, and decodes a class's
// metadata only when that class is asked about or has to change.
export { apiMetadata } from "./api-metadata.js";
export { apiNeeds, type ApiNeeds } from "./api-needs.js";
export { mendCode } from "./delegated-properties.js";
export { inheritedCodeOf } from "./inherited-bodies.js";
export { warnInlinedFlags } from "./inlined.js";
export { mendMetadata, type Removals } from "./mend/mend.js";
export { relocateMetadata } from "./relocate.js";
export { isTwin, keptApi, keptWith, markedBy, twinsOf, twinsOfClass } from "./twins.js";
