// Statements that make tables, indexes and views take no parameters.

export function literal(value: unknown): string {
  if (Array.isArray(value)) return `ARRAY[${value.map(literal).join(', ')}]`;
  return `E'${String(value).replace(/['\\]/g, (mark) => mark + mark)}'`;
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A statement that runs some PL/pgSQL. */
export function block(body: string): string {
  let quote = '$do$';
  while (body.includes(quote)) quote = `${quote.slice(0, -1)}o$`;
  return `DO ${quote} BEGIN\n${body}\nEND ${quote}`;
}

export function isDenied(error: unknown): boolean {
  return (error as { code?: string } | undefined)?.code === '42501';
}
