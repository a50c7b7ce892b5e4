const PLACEHOLDER =
  /[<>{}]|^[$%]|\.\.\.|\*\*\*|(.)\1{5}|example|sample|dummy|fake|your|change[_-]?(me|it|this)|placeholder|redacted|123456|abcdef|^encrypted:/i;
/** Plain words, such as `password` or `my-secret-key`. */
const WORDS = /^[A-Za-z][a-z]*([_.-][A-Za-z][a-z]*)*$|^[A-Z_]+$/;

/** Whether a value stands where a credential would, without being one. */
export function isPlaceholder(value: string): boolean {
  return PLACEHOLDER.test(value) || WORDS.test(value);
}
