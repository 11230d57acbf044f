export { looksLikeImages } from "./detect.js";
export { type OpenImages, openImages } from "./open.js";
export * from "./options.js";
export { imageFiles } from "./picture-list.js";
export * from "./types.js";
