import { createHash } from 'node:crypto';
import { loadFile } from 'haversack/offline';

/** A file whose bytes follow from its name and do not repeat, so that a piece in the wrong place shows. */
export function photoOf(size: number, name = 'photo.jpg'): File {
  const bytes = createHash('shake128', { outputLength: size }).update(name).digest();
  return new File([bytes], name, { type: 'image/jpeg' });
}

/** What to compare, since `toEqual` does not look inside a Blob. */
export async function digestOf(file: Blob | undefined): Promise<string | undefined> {
  const bytes = file && Buffer.from(await (await loadFile(file)).arrayBuffer());
  return bytes && `${(file as File).name} ${bytes.length} ${createHash('sha256').update(bytes).digest('hex')}`;
}
