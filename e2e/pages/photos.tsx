import { mount } from 'haversack';
import { createImageWidget, shrinkImage } from 'haversack/forms/image';
import { createDraftDatabase, createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import * as z from 'zod';

const Report = z.object({
  note: z.string().optional(),
  cover: z.file().max(20_000, 'Too large').optional().meta({ widget: 'image' }),
  photos: z.array(z.file().meta({ title: 'Photo', widget: 'image' })).max(2, 'Two at most'),
});

const urls = new Set<string>();
const { createObjectURL, revokeObjectURL } = URL;
URL.createObjectURL = (file) => [...urls.add(createObjectURL(file))].at(-1) as string;
URL.revokeObjectURL = (url) => void (urls.delete(url) && revokeObjectURL(url));

/** A test holds shrinking back by replacing `gate.open` with a promise of its own. */
const gate = { open: Promise.resolve() };
const { toBlob } = HTMLCanvasElement.prototype;
HTMLCanvasElement.prototype.toBlob = function (...args) {
  void gate.open.then(() => toBlob.apply(this, args));
};

const COLOURS = { R: '#f00', G: '#0f0', B: '#00f', K: '#000' };

/** A picture whose quarters are red, green, blue and black, or transparent in place of black. As a list of bytes. */
function paint(width: number, height: number, type: string, isClear = false): number[] {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d')!;
  Object.values(COLOURS).forEach((colour, at) => {
    context.fillStyle = colour;
    if (at < 3 || !isClear) context.fillRect(((at % 2) * width) / 2, ((at >> 1) * height) / 2, width / 2, height / 2);
  });
  return Array.from(atob(canvas.toDataURL(type).split(',')[1]!), (char) => char.charCodeAt(0));
}

/** A file's name and type and, if it is a picture, its size and quarters: W is white, and a dash transparent. */
async function describe(file: File): Promise<string> {
  const image = await createImageBitmap(file).catch(() => undefined);
  if (!image) return `${file.name} ${await file.text()}`;
  const { width, height } = image;
  const context = Object.assign(document.createElement('canvas'), { width, height }).getContext('2d')!;
  context.drawImage(image, 0, 0);
  const quarters = [0, 1, 2, 3].map((at) => {
    const pixel = context.getImageData(width * (0.25 + (at % 2) / 2), height * (0.25 + (at >> 1) / 2), 1, 1).data;
    const [red, green, blue, alpha] = Array.from(pixel, (level) => level >> 7) as [number, number, number, number];
    return alpha ? 'KBG?R??W'[red * 4 + green * 2 + blue] : '-';
  });
  return `${file.name} ${file.type} ${width}x${height} ${quarters.join('')}`;
}

const storage = createDraftDatabase();
const errors: unknown[] = [];
const form = createFormFromSchema(Report, {
  draft: { key: 'report', storage, onError: (error) => errors.push(`${error} ${error.cause}`) },
});
const submitted: unknown[] = [];
const save = async ({ cover, photos }: z.output<typeof Report>) =>
  submitted.push(await Promise.all([cover ?? [], photos].flat().map(describe)));

const { dispose: unmount } = mount(
  <main>
    <h1>Report</h1>
    <SchemaForm
      form={form}
      onSubmit={save}
      widgets={{ image: createImageWidget({ maxSize: 200, capture: 'environment' }) }}
    />
  </main>,
  document.body,
);

Object.assign(window, { shrinkImage, paint, describe, form, submitted, urls, gate, storage, errors, unmount });
