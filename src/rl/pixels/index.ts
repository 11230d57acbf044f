export { FrameProcessor, FrameStack } from "./frames.js";
export { pixelOptions } from "./options.js";
export { withPixels } from "./with-pixels.js";
