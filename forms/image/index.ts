export type { ImageMessages } from './image-messages';
export { createImageWidget, type ImageWidgetOptions } from './image-widget';
export { type ShrinkOptions, shrinkImage } from './shrink-image';
