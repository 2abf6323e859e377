import { batch, HaversackError, onCleanup, signal, type View } from '../../runtime/index';
import type { Field } from '../types';
import type { Widget, WidgetProps } from '../view/widget';

export interface LocationMessages {
  locate: string;
  locating: string;
  found(metres: number): string;
  denied: string;
  unavailable: string;
}

export interface LocationWidgetOptions {
  /** How long to wait for a position, in milliseconds. 30,000 by default. */
  timeout?: number;
  messages?: Partial<LocationMessages>;
}

const MESSAGES: LocationMessages = {
  locate: 'Use my location',
  locating: 'Finding your location…',
  found: (metres) => `Found, to within ${metres} m`,
  denied: 'This site may not use your location. Allow that, or type it in.',
  unavailable: 'Your location could not be found. Try again, or type it in.',
};

/** About a decimetre. */
const round = (degrees: number): number => Number(degrees.toFixed(6));

/**
 * Makes a widget for an object with `lat` and `lng`, which asks the device where it is. The numbers can be typed too.
 * @example <SchemaForm form={form} onSubmit={save} widgets={{ location: createLocationWidget() }} />
 */
export function createLocationWidget({ timeout = 30_000, messages }: LocationWidgetOptions = {}): Widget {
  const words = { ...MESSAGES, ...messages };
  return ({ field, info, attributes }: WidgetProps): View => {
    const { fields = {} } = field as { fields?: Record<string, Field<unknown>> };
    const [latitude, longitude, accuracy] = [/^lat(itude)?$/i, /^(lng|lon|long|longitude)$/i, /^accuracy$/i].map(
      (name) => info.children?.find(({ key }) => name.test(key)),
    );
    if (!latitude || !longitude) {
      const message = `The location widget needs an object with "lat" and "lng", which "${field.path()}" is not.`;
      throw new HaversackError('forms/unsupported-schema', message);
    }
    const note = signal('');
    /** Counts what makes the answer to a request unwanted. */
    let turn = 0;
    onCleanup(() => turn++);

    function locate(): void {
      const [mine, before] = [++turn, field.value()];
      const end = (text: string, values?: object): void => {
        if (mine !== turn) return;
        // What was typed meanwhile, or a reset, stands.
        const isWanted = field.value() === before;
        batch(() => {
          note.set(isWanted ? text : '');
          if (values && isWanted) field.value.set(values);
        });
      };
      const found = ({ coords }: GeolocationPosition): void => {
        const metres = Math.ceil(coords.accuracy);
        const values = [
          [latitude, round(coords.latitude)],
          [longitude, round(coords.longitude)],
          [accuracy, metres],
        ] as const;
        end(
          words.found(metres),
          Object.fromEntries(values.flatMap(([child, value]) => (child ? [[child.key, value]] : []))),
        );
      };
      note.set(navigator.geolocation ? words.locating : words.unavailable);
      navigator.geolocation?.getCurrentPosition(
        found,
        ({ code }) => end(code === 1 ? words.denied : words.unavailable),
        {
          enableHighAccuracy: true,
          timeout,
        },
      );
    }

    // The accuracy was the device's, and says nothing about what is typed.
    const onTyped = (): void => {
      note.set('');
      if (accuracy && !accuracy.required) fields[accuracy.key]?.value.set(undefined);
    };
    const { id, 'aria-describedby': describedBy } = attributes;
    return (
      // biome-ignore lint/a11y/useSemanticElements: its label is drawn outside it, where a fieldset's cannot be
      <div class="hv-location" role="group" id={id} aria-labelledby={`${id}-label`} aria-describedby={describedBy}>
        <div class="hv-columns" onInput={onTyped}>
          {[latitude, longitude].map(({ key, label }) => (
            <label>
              {label} <input type="text" {...fields[key]?.bind()} />
            </label>
          ))}
        </div>
        <button type="button" onClick={locate}>
          {words.locate}
        </button>
        <span role="status">{note}</span>
      </div>
    );
  };
}
