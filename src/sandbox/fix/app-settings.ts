import type { App } from '../../app/app.ts';

/** Whether a fix may give one of the app's settings this value. An absent value is always allowed. */
export function isAllowedSetting(
  { fixes: { settings } }: App,
  name: string,
  value: unknown,
  namespace: string,
): boolean {
  if (!Object.hasOwn(settings, name)) return false;
  const service = String.raw`[a-z][a-z0-9-]*(\.${namespace}(\.svc(\.cluster\.local)?)?)?`;
  return (
    value === undefined || new RegExp(`^(${settings[name]?.replaceAll('{service}', service)})$`).test(String(value))
  );
}
