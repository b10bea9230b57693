const TEMPLATE = /\$\{|\{\{|\$[A-Z_]{2,}|<[\w .-]{1,60}>|^__\w+__$|%[A-Z]{3}[A-Z_]*%/;
const STAND_IN = /\b(YOUR|REPLACE|CHANGE)[_-]?[A-Z]{2}|\/\/\{\w+\}/;

/** Whether text still holds something to fill in, such as `${domain}`, `<host>` or `YOUR_DOMAIN`. */
export function hasPlaceholder(text: string): boolean {
  return TEMPLATE.test(text) || STAND_IN.test(text);
}
