/** The words of the image widget. */
export interface ImageMessages {
  take: string;
  choose: string;
  /** For a list. */
  chooseSeveral: string;
  retake: string;
  replace: string;
  remove: string;
  retry: string;
  shrinking: string;
  loading: string;
  /** For a file that is kept as it was picked. */
  notShrunk(name: string): string;
  notShown(name: string): string;
  notOnDevice(name: string): string;
}

export const IMAGE_MESSAGES: ImageMessages = {
  take: 'Take a photo',
  choose: 'Choose a photo',
  chooseSeveral: 'Choose photos',
  retake: 'Take again',
  replace: 'Replace',
  remove: 'Remove',
  retry: 'Try again',
  shrinking: 'Preparing the photo…',
  loading: 'Loading…',
  notShrunk: (name) => `This browser cannot shrink ${name}, so it is kept as it is.`,
  notShown: (name) => `${name} is attached, but cannot be shown here.`,
  notOnDevice: (name) => `${name} is not on this device, and could not be fetched.`,
};
