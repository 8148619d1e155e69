import { BUILT_IN_NAME } from '../../app/built-in.ts';

export function isOnOwnApp({ app = BUILT_IN_NAME }: { app: string }): boolean {
  return app !== BUILT_IN_NAME;
}

/** What follows a drill's name to say which app it was played on. Empty for the built-in app. */
export function onApp(round: { app: string }): string {
  return isOnOwnApp(round) ? ` on ${round.app}` : '';
}
