// The test cluster's image registry: serves STATE/images/REPOSITORY/TAG.tar, each as a one-layer image,
// and what `buildah push` has written to dir:STATE/built/REPOSITORY, under the tag `latest`.
// It refuses as Docker Hub does: 401 for an unknown repository, 404 for an unknown tag, and 429 while
// the file STATE/rate-limited exists.
// On a second port it is a company's mirror, which has library/NAME as mirror/NAME and asks for a password.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';

const [state, address] = process.argv.slice(2);
const MANIFEST = 'application/vnd.oci.image.manifest.v1+json';
const contents = new Map();
const repositories = new Map();

function publish(mediaType, bytes, open) {
  const digest = `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
  const descriptor = { mediaType, digest, size: bytes.length };
  contents.set(digest, { ...descriptor, open });
  return descriptor;
}

function publishJson(mediaType, value) {
  const bytes = Buffer.from(JSON.stringify(value));
  return publish(mediaType, bytes, () => Readable.from(bytes));
}

function publishImage(repository, tag, layer, settings) {
  const config = publishJson('application/vnd.oci.image.config.v1+json', {
    os: 'linux',
    architecture: process.arch.replace('x64', 'amd64'),
    rootfs: { type: 'layers', diff_ids: [layer.digest] },
    config: settings,
  });
  const { digest } = publishJson(MANIFEST, { schemaVersion: 2, mediaType: MANIFEST, config, layers: [layer] });
  repositories.set(repository, { ...repositories.get(repository), [tag]: digest });
}

for (const entry of readdirSync(join(state, 'images'), { recursive: true })) {
  if (!entry.endsWith('.tar')) continue;
  const file = join(state, 'images', entry);
  const [repository, tag] = [dirname(entry), basename(entry, '.tar')];
  const layer = publish('application/vnd.oci.image.layer.v1.tar', readFileSync(file), () => createReadStream(file));
  const settings = JSON.parse(readFileSync(file.replace(/tar$/, 'json')));
  publishImage(repository, tag, layer, settings);
  // The label gives the copy an id of its own. A kubelet asks for no secret for an id that it once pulled without one.
  if (dirname(repository) === 'library') {
    publishImage(`mirror/${basename(repository)}`, tag, layer, { ...settings, Labels: { mirrored: 'true' } });
  }
}

function publishBuilt(repository) {
  const folder = join(state, 'built', repository);
  if (!existsSync(join(folder, 'manifest.json'))) return;
  const manifest = JSON.parse(readFileSync(join(folder, 'manifest.json')));
  for (const blob of [manifest.config, ...manifest.layers]) {
    contents.set(blob.digest, { ...blob, open: () => createReadStream(join(folder, blob.digest.split(':')[1])) });
  }
  repositories.set(repository, { latest: publishJson(MANIFEST, manifest).digest });
}

function refuse(response, status, code, message) {
  if (status === 401) response.setHeader('www-authenticate', 'Basic realm="registry"');
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ errors: [{ code, message }] }));
}

function send(request, response, tags, reference) {
  const content = contents.get(tags[reference] ?? reference);
  if (!content) return refuse(response, 404, 'MANIFEST_UNKNOWN', 'manifest unknown');
  response.writeHead(200, {
    'content-type': content.mediaType,
    'content-length': content.size,
    'docker-content-digest': content.digest,
  });
  return request.method === 'HEAD' ? response.end() : content.open().pipe(response);
}

const pathOf = ({ url }) => /^\/v2\/(?<repository>.+)\/(?:manifests|blobs)\/(?<reference>[^?]+)/.exec(url)?.groups;
const isMirrored = (repository) => repository.startsWith('mirror/');

createServer((request, response) => {
  const path = pathOf(request);
  if (!path) return response.end('{}');
  if (existsSync(join(state, 'rate-limited'))) {
    return refuse(response, 429, 'TOOMANYREQUESTS', 'You have reached your unauthenticated pull rate limit.');
  }
  publishBuilt(path.repository);
  const tags = !isMirrored(path.repository) && repositories.get(path.repository);
  if (!tags) return refuse(response, 401, 'UNAUTHORIZED', 'authentication required');
  return send(request, response, tags, path.reference);
}).listen(5000, address);

createServer((request, response) => {
  if (request.headers.authorization !== `Basic ${btoa('mirror:mirror-password')}`) {
    return refuse(response, 401, 'UNAUTHORIZED', 'authentication required');
  }
  const path = pathOf(request);
  if (!path) return response.end('{}');
  const tags = isMirrored(path.repository) && repositories.get(path.repository);
  if (!tags) return refuse(response, 404, 'NAME_UNKNOWN', 'repository name not known to registry');
  return send(request, response, tags, path.reference);
}).listen(5001, address);
