import type { StandardSchemaV1 } from '@standard-schema/spec';
import { toFieldErrors } from '../runtime/internal';
import type { AsyncValidator, ValidationOptions, Validator, Verdict } from './types';

// Some libraries' schemas are functions too.
const isSchema = (validator: object): validator is StandardSchemaV1 => '~standard' in validator;

const toVerdict = ({ issues }: StandardSchemaV1.Result<unknown>): Verdict => issues && toFieldErrors(issues);

/** Makes functions of the schemas among a part's validators. One that turns out to be async is waited for. */
export function toValidators(options: ValidationOptions<never>): [Validator<never>[], AsyncValidator<never>[]] {
  const ask = async (schema: StandardSchemaV1, value: unknown): Promise<Verdict> =>
    toVerdict(await schema['~standard'].validate(value));
  const later = (options.asyncValidators ?? []).map(
    (each): AsyncValidator<never> => (isSchema(each) ? (value) => ask(each, value) : each),
  );
  const now = (options.validators ?? []).map((each): Validator<never> => {
    if (!isSchema(each)) return each;
    let awaited: Promise<Verdict> | undefined;
    later.push(() => awaited);
    return (value) => {
      const result = each['~standard'].validate(value);
      awaited = result instanceof Promise ? result.then(toVerdict) : undefined;
      awaited?.catch(() => {});
      return result instanceof Promise ? undefined : toVerdict(result);
    };
  });
  return [now, later];
}
