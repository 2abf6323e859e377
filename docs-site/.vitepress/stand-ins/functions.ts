export declare function loadHome(): Promise<{ name: string }>;
export declare function rename(form: FormData): Promise<void>;
