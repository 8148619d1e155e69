import type { Cause } from '../../src/judge/judge.ts';

/** Drills as a team would add them to the catalog: a few wordings each, in terms that the vocabulary may lack. */
export const ownDrills: Cause[] = [
  {
    id: 'rollout-paused',
    title: 'Rollout is paused',
    victims: ['api', 'web'],
    says: [
      'someone paused the deployment and never resumed it',
      'the new version is not rolled out because spec.paused is true',
    ],
  },
  {
    id: 'expired-cert',
    title: 'TLS certificate has expired',
    victims: ['api', 'web'],
    says: [
      'the certificate was not renewed',
      'the TLS handshake fails on an old certificate',
      'x509: certificate has expired',
    ],
  },
  {
    id: 'connection-cap',
    title: 'Database is out of connections',
    victims: ['db'],
    says: [
      'the setting `max_connections` is too low',
      'postgres says too many clients already',
      'all connection slots are used up',
      'the api opens too many connections',
    ],
  },
  {
    id: 'table-lock',
    title: 'A long transaction locks the orders table',
    victims: ['db'],
    says: [
      'queries wait on a lock',
      'a session is idle in transaction and blocks the inserts',
      'somebody left a transaction open',
    ],
  },
  {
    id: 'payment-timeout',
    title: 'Payment timeout is too short',
    victims: ['api'],
    says: [
      'the variable `PAYMENT_TIMEOUT_MS` is 5',
      'calls to the payment provider are cut off too early',
      'the payment deadline is too tight',
    ],
  },
  {
    id: 'wrong-architecture',
    title: 'Image is built for another architecture',
    victims: ['api', 'web', 'worker'],
    says: ['exec format error', 'an arm64 image on amd64 nodes', 'the binary is for the wrong platform'],
  },
  {
    id: 'poison-order',
    title: 'A poison message blocks the queue',
    victims: ['worker'],
    says: [
      'one malformed order is retried forever',
      'it cannot parse the message at the head of the queue',
      'a corrupt payload, and no dead-letter handling',
    ],
  },
  {
    id: 'vault-sealed',
    title: 'Vault is sealed',
    victims: ['api'],
    says: [
      'nobody unsealed Vault after its restart',
      'the agent cannot fetch secrets from a sealed Vault',
      'Vault answers 503 sealed',
    ],
  },
];
