export { FrameProcessor, FrameStack } from "./frames.js";
export { type PixelOptions, pixelOptions } from "./options.js";
export { withPixels } from "./with-pixels.js";
