import type { Setup } from '../setup.ts';

export interface Case {
  name: string;
  given(setup: Setup): unknown;
  /** The one request that the API server gets. Its path is /version unless this says otherwise. */
  sends?: object;
  /** kubedrill's error. The API server then gets no request. */
  refuses?: RegExp;
  proxied?: string[];
  /** Part of what the plugin is given, in its one run. */
  plugin?: object;
  /** kubectl accepts what kubedrill refuses, or sends something else. docs/kubeconfig.md gives the reasons. */
  differs?: true;
}

export const bearer = (token = 's3cret') => ({ authorization: `Bearer ${token}` });

export const sends = (name: string, given: Case['given'], request: object = bearer(), more = {}): Case => ({
  name,
  given,
  sends: request,
  ...more,
});

export const refuses = (name: string, given: Case['given'], error: RegExp, more = {}): Case => ({
  name: `refuses ${name}`,
  given,
  refuses: error,
  ...more,
});

export const NO_AUTHORITY = { 'certificate-authority-data': undefined };
export const DIFFERS = { differs: true };
