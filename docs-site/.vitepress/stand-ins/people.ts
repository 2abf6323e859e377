export interface Person {
  name: string;
  city: string;
  born: Date;
  address: { city: string };
}
export declare const people: Person[];
export declare function findPeople(query: unknown, signal: AbortSignal): Promise<{ rows: Person[]; total: number }>;
