import { loadFile } from '../../model/index';
import { HaversackError } from '../../runtime/index';

export interface ShrinkOptions {
  /** The longer side, in pixels. 1600 by default. */
  maxSize?: number;
  /** From 0 to 1, for JPEG and WebP. 0.8 by default. */
  quality?: number;
  /** By default PNG for a picture with transparent parts, and JPEG for any other. In a JPEG those parts are white. */
  type?: 'image/jpeg' | 'image/png' | 'image/webp';
}

export const WRITTEN_TYPES = ['image/jpeg', 'image/png', 'image/webp'] as const;
/** What every browser shows, and so need not be converted. */
const COMMON_TYPE = /^image\/(jpeg|png|gif|webp|avif)$/;
/** iOS draws nothing on a larger canvas. */
const MAX_CANVAS_PIXELS = 4096 * 4096;

/**
 * Gives a picture no larger than `maxSize`, turned as its EXIF orientation says. One that fits already, in a common
 * type, keeps its bytes. It rejects with `forms/image-not-shrunk` if the browser cannot read or redraw the file.
 * @example await sites.update(id, { photo: await shrinkImage(file, { maxSize: 1024 }) });
 */
export async function shrinkImage(file: Blob, options: ShrinkOptions = {}): Promise<File> {
  const { maxSize, quality, type } = withDefaults(options);
  const source = await loadFile(file);
  const { name = 'image', lastModified } = source as Partial<File>;
  const url = URL.createObjectURL(source);
  let canvas: HTMLCanvasElement | undefined;
  try {
    const image = await decode(url);
    const scale = Math.min(1, maxSize / Math.max(image.naturalWidth, image.naturalHeight));
    // Copied, since a picked file is only a pointer to one that may leave the disk.
    if (scale === 1 && (type ? source.type === type : COMMON_TYPE.test(source.type)))
      return new File([await source.arrayBuffer()], name, { type: source.type, lastModified });
    canvas = scaleDown(image, scale);
    const isTransparent = source.type !== 'image/jpeg' && hasTransparency(canvas);
    const bytes = await encode(canvas, type ?? (isTransparent ? 'image/png' : 'image/jpeg'), quality);
    // A browser that cannot write the type that was asked for writes PNG.
    const extension = bytes.type === 'image/jpeg' ? 'jpg' : bytes.type.slice('image/'.length);
    const newName =
      bytes.type === source.type && name.includes('.') ? name : `${name.replace(/\.[^.]*$/, '')}.${extension}`;
    return new File([bytes], newName, { type: bytes.type, lastModified });
  } catch (cause) {
    throw new HaversackError('forms/image-not-shrunk', `This browser cannot read or redraw "${name}".`, { cause });
  } finally {
    URL.revokeObjectURL(url);
    if (canvas) release(canvas);
  }
}

export function withDefaults(options: ShrinkOptions): ShrinkOptions & { maxSize: number; quality: number } {
  const { maxSize = 1600, quality = 0.8, type } = options;
  const refuse = (name: keyof ShrinkOptions, rule: string): never => {
    throw new HaversackError('forms/bad-image-options', `"${name}" must be ${rule}, but it is ${options[name]}.`);
  };
  if (!(maxSize >= 1)) refuse('maxSize', 'at least 1');
  if (!(quality >= 0 && quality <= 1)) refuse('quality', 'from 0 to 1');
  if (type !== undefined && !WRITTEN_TYPES.includes(type)) refuse('type', `one of ${WRITTEN_TYPES.join(', ')}`);
  return { maxSize: Math.floor(maxSize), quality, type };
}

/** An `<img>` applies the EXIF orientation in every browser, to its size and to what is drawn from it. */
function decode(url: string): Promise<HTMLImageElement> {
  return new Promise((resolve, reject) => {
    const image = new Image();
    const fail = (): void => reject(new Error('It is not a picture in a format that this browser reads.'));
    image.onload = () => (image.naturalWidth > 0 ? resolve(image) : fail());
    image.onerror = fail;
    image.src = url;
  });
}

/** By halves, since Firefox skips pixels in a longer step, which makes fine detail coarse. */
function scaleDown(image: HTMLImageElement, scale: number): HTMLCanvasElement {
  const width = Math.max(1, Math.round(image.naturalWidth * scale));
  const height = Math.max(1, Math.round(image.naturalHeight * scale));
  let times = 1;
  while (scale * times * 2 < 1 && width * height * (times * 2) ** 2 <= MAX_CANVAS_PIXELS) times *= 2;
  let canvas = draw(image, width * times, height * times);
  for (times /= 2; times >= 1; times /= 2) {
    const larger = canvas;
    canvas = draw(larger, width * times, height * times);
    release(larger);
  }
  return canvas;
}

function draw(source: CanvasImageSource, width: number, height: number): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = contextOf(canvas);
  context.imageSmoothingQuality = 'high';
  context.drawImage(source, 0, 0, width, height);
  return canvas;
}

function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d');
  if (!context) throw new Error('There is no room for a canvas.');
  return context;
}

/** Safari counts a canvas against its limit until it is collected, or has no size. */
function release(canvas: HTMLCanvasElement): void {
  canvas.width = canvas.height = 0;
}

function hasTransparency(canvas: HTMLCanvasElement): boolean {
  const { data } = contextOf(canvas).getImageData(0, 0, canvas.width, canvas.height);
  // Scaling can round an opaque pixel down a little.
  for (let alpha = 3; alpha < data.length; alpha += 4) if ((data[alpha] as number) < 250) return true;
  return false;
}

function encode(canvas: HTMLCanvasElement, type: string, quality: number): Promise<Blob> {
  if (type === 'image/jpeg') {
    const context = contextOf(canvas);
    context.globalCompositeOperation = 'destination-over';
    context.fillStyle = '#fff';
    context.fillRect(0, 0, canvas.width, canvas.height);
  }
  return new Promise((resolve, reject) =>
    canvas.toBlob((bytes) => (bytes ? resolve(bytes) : reject(new Error('It could not be encoded.'))), type, quality),
  );
}
