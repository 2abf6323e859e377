export declare function findAccount(
  cookie: string | null,
): Promise<{ id: string; teamId: string; role: string; crews: string[] } | null>;
export declare function token(): string;
export declare function shardOf(space: string): Promise<number>;
