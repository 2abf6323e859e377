// What a browser and the server say to each other. Values inside these messages are as devalue writes them.

/** Added to a page's query to ask for its data, so that no cache takes the one for the other. */
export const DATA_PARAM = '__data';
/** Added to a page's query to post to one of the actions. */
export const ACTION_PARAM = '__action';
/** Asks for an action's answer as JSON, in place of a redirect. */
export const ENHANCED_HEADER = 'x-haversack-action';
/** The id of the script that holds a page's first data. */
export const DATA_SCRIPT = 'haversack-data';
export const VERSION = 1;

/** Somewhere else to go. `isOutside` means that it is none of the app's routes, and `to` is for the browser to follow. */
export interface Destination {
  to: string;
  isOutside: boolean;
}

export interface PageData {
  haversack: typeof VERSION;
  /** The path and query that it was loaded for. */
  address: string;
  /** By the depth of the route. Those of routes with no `load`, and from a failure down, are null or missing. */
  levels: ({ data: unknown; usesQuery: boolean } | null)[];
  failure?: { status: number; message: string };
  redirect?: Destination;
}

export interface ActionAnswer {
  haversack: typeof VERSION;
  result?: unknown;
  redirect?: Destination;
}

/** The content of the data script. */
export interface Boot {
  page: PageData;
  /** The result of the post that led here. */
  posted?: { name: string; result: unknown };
}

export function isMessage(value: unknown): boolean {
  return (value as { haversack?: unknown } | null)?.haversack === VERSION;
}

/** Whether an action's result reports a failure, after which what was typed must stay. */
export function isFailure(result: unknown): boolean {
  const { error, errors } = (result ?? {}) as { error?: unknown; errors?: object };
  return Boolean(error) || Object.keys(errors ?? {}).length > 0;
}
