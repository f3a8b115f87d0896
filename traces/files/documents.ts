/** Checks stored JSON against its schema. */
import { createRequire } from 'node:module';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { didYouMean } from '../../spec/suggest';
import { DocumentError, JsonText } from './json-text';
import { quote } from './source-error';

interface Schema {
  properties?: { format?: { const?: string }; version?: { const?: number; enum?: number[] } };
}

const load = createRequire(__filename);
const validators = new Map<string, ValidateFunction>();

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function validatorFor(schemaName: string): ValidateFunction {
  let validate = validators.get(schemaName);
  if (!validate) {
    // Loaded on first use: most runs read no JSON, and start-up time matters.
    const { Ajv } = load('ajv') as typeof import('ajv');
    const ajv = new Ajv({ verbose: true, allowUnionTypes: true, validateSchema: false, meta: false });
    validate = ajv.compile(load(`../../../schemas/${schemaName}.json`));
    validators.set(schemaName, validate);
  }
  return validate;
}

/** Reports another kind of document, or a later version, as such, before any error in the details. */
function checkHeading({ properties }: Schema, value: unknown, file: string): void {
  const format = properties?.format?.const;
  if (format === undefined) return;
  if (!isObject(value) || value.format !== format) {
    throw new DocumentError(file, ['format'], `expected an object with "format": "${format}".`);
  }
  const newest = properties?.version?.const ?? Math.max(...(properties?.version?.enum ?? [Infinity]));
  if (typeof value.version === 'number' && value.version > newest) {
    const reason = `this is version ${value.version} of ${format}, and this exitspec reads up to version ${newest}. Upgrade exitspec.`;
    throw new DocumentError(file, ['version'], reason);
  }
}

function explain(
  { keyword, instancePath, params, data, parentSchema, message }: ErrorObject,
  file: string,
): Error {
  const path = instancePath.split('/').slice(1);
  const fields = Object.keys(parentSchema?.properties ?? {});
  if (keyword === 'required' || keyword === 'additionalProperties') {
    // A misspelt field is also a missing one; the spelling is the better thing to report.
    const unknownField = Object.keys(data as object).find((field) => !fields.includes(field));
    return unknownField === undefined
      ? new DocumentError(file, path, `the field "${params.missingProperty}" is missing.`)
      : new DocumentError(
          file,
          [...path, unknownField],
          `unknown field ${quote(unknownField)}.${didYouMean(unknownField, fields)}`,
        );
  }
  const subject = path.length === 0 ? 'the document' : quote(path.join('/'));
  if (keyword !== 'enum' && keyword !== 'const')
    return new DocumentError(file, path, `${subject} ${message}.`);
  const allowed: unknown[] = params.allowedValues ?? [params.allowedValue];
  const hint = typeof data === 'string' ? didYouMean(data, allowed.map(String)) : '';
  const choices = allowed.map((choice) => JSON.stringify(choice)).join(' or ');
  return new DocumentError(file, path, `${subject} must be ${choices}.${hint}`);
}

/** Checks a value against `schemas/NAME.json`. Throws an `InputError`. */
export function checkDocument<Document>(schemaName: string, value: unknown, file: string): Document {
  const validate = validatorFor(schemaName);
  checkHeading(validate.schema as Schema, value, file);
  if (validate(value)) return value as Document;
  // For a union, ajv reports an error for every member. The deepest one is usually about the member that was
  // meant.
  const deepest = (validate.errors as ErrorObject[]).reduce((best, error) =>
    error.instancePath.split('/').length > best.instancePath.split('/').length ? error : best,
  );
  throw explain(deepest, file);
}

/** Reads JSON text that must fit `schemas/NAME.json`. Throws a `SourceError`. */
export function readDocument<Document>(schemaName: string, text: string, file: string): Document {
  return new JsonText(text, file).interpret((value) => checkDocument<Document>(schemaName, value, file));
}
