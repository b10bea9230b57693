const PASSWORD = /^([a-z][\w+.-]*:\/\/)[^/?#\s]*@/i;
const SECRET_PARAMETER = /([?&][\w-]{0,40}(?:secret|token|key|code|sig|signature|password|auth)=)[^&#]+/gi;

/** Hides what a URL may carry as a credential, for output that lands in logs and pull requests. */
export function redactUrl(text: string): string {
  return /^[a-z][\w+.-]*:\/\//i.test(text)
    ? text.replace(PASSWORD, "$1***@").replace(SECRET_PARAMETER, "$1***")
    : text;
}
