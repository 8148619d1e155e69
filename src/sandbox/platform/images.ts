/** Image names, each with the name to use in its place. */
export type ImageMap = [from: string, to: string][];

interface Reference {
  repository: string;
  /** The tag and the digest with their separators, such as `:22-alpine`. */
  version: string;
}

export function splitImage(image: string): Reference {
  const [, repository = image, version = ''] = /^(.+?)((?::[\w.-]+)?(?:@.+)?)$/.exec(image) ?? [];
  return { repository, version };
}

/** Docker Hub's images have several spellings. This is the shortest. */
export function shortName(image: string): string {
  return image.replace(/^((index\.|registry-1\.)?docker\.io\/)?(library\/)?/, '');
}

/** Other tags of a replaced image move to the same repository, so a drill with a wrong tag asks the mirror too. */
export function replaceImage(image: string, images: ImageMap): string {
  const { repository, version } = splitImage(shortName(image));
  const exact = images.find(([from]) => from === repository + version);
  const related = images.find(([from]) => splitImage(from).repository === repository);
  const [, to] = exact ?? related ?? [];
  if (to === undefined) return image;
  return exact && splitImage(to).version ? to : splitImage(to).repository + version;
}
