import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cleanInput } from '../../src/kubectl/clean.ts';
import { readMarkup } from '../../src/slack/markup.ts';
import { SEEDED } from './seeded.ts';

test.each([
  ['logs api —previous', 'logs api --previous'],
  ['logs api –tail=20', 'logs api --tail=20'],
  ['logs api -–tail 20', 'logs api --tail 20'],
  ['get pods –n shop –owide', 'get pods -n shop -owide'],
  ['get pods —all-namespaces', 'get pods --all-namespaces'],
  ['delete pods —all —now', 'delete pods --all --now'],
  ['auth can-i —list —as x', 'auth can-i --list --as x'],
  ['exec –it web — ls –la', 'exec -it web -- ls -la'],
  ['exec web – nc –zv db 5432', 'exec web -- nc -zv db 5432'],
  ['logs api | grep –A5 x | sort –rn | tail –10', 'logs api | grep -A5 x | sort -rn | tail -10'],
  ['get pod db‑0 db–1', 'get pod db-0 db-1'],
  ['get pod x -o jsonpath=‘{.a[?(@.b==“c”)]}’', `get pod x -o jsonpath='{.a[?(@.b=="c")]}'`],
  ['get\u00a0pods\u202f-o\u200b wide\ufeff', 'get pods -o wide'],
  ['`get pods`', 'get pods'],
  ['logs `api-1` -c `api`', 'logs api-1 -c api'],
  ['describe pod/`api-1`', 'describe pod/api-1'],
  ['```get pods```', 'get pods'],
  ['```bash\n$ kubectl get pods\n```', 'kubectl get pods'],
  ['*`get pods`*', 'get pods'],
  ['$kubectl get pods', 'kubectl get pods'],
  ['❯ k get pods', 'k get pods'],
  ['get pods \\\r\n  -o wide', 'get pods    -o wide'],
])('%j reads as %j', (mangled, clean) => {
  expect(cleanInput(mangled)).toBe(clean);
});

test.each([
  `get pods -o jsonpath='{range .items[*]}{.metadata.name}{"\\n"}{end}'`,
  'get pods -o go-template=\'{{index .data `a-b`}}x\' | grep "a*b*"',
  "get pods | awk '$4 > 0 {print $1}'",
  'logs api | grep "&lt;" | grep "<http://a|b>"',
  'taint node a key=value:NoSchedule-',
])('%s is left alone', (line) => {
  expect(cleanInput(line)).toBe(line);
});

test('a command survives any mix of manglings', async () => {
  const line = `kubectl logs api --since=5m -c api 2>&1 | grep -v 'GET /health' | grep "a b"`;
  const manglings = [
    (text: string) => text.replaceAll('--', '—'),
    (text: string) => text.replace(/ -(?=\w )/g, ' –'),
    (text: string) => text.replace(/'(.*)'/, '‘$1’').replace(/"(.*)"/, '“$1”'),
    (text: string) => `$ ${text}`,
    (text: string) => text.replaceAll(' ', '\u00a0'),
    (text: string) => `\`\`\`\n${text}\n\`\`\``,
    (text: string) => readMarkup(text.replaceAll('&', '&amp;').replaceAll('>', '&gt;')).line,
  ];
  const property = fc.property(fc.subarray(manglings), (chosen) => {
    expect(cleanInput(chosen.reduce((text, mangle) => mangle(text), line))).toBe(line);
  });
  await fc.assert(property, SEEDED);
});

test('markup nested without end is unwrapped only so far', () => {
  expect(cleanInput('*'.repeat(40_000))).toHaveLength(39_994);
});
