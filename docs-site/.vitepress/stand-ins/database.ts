export declare function findAirport(code: string): Promise<{ name: string } | undefined>;
export declare function saveHazard(hazard: { details: string }): Promise<string>;
