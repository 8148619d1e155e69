import type { Cause } from '../../src/judge/judge.ts';
import { ownDrills } from './own-drills.ts';

const services = ['api', 'web', 'worker'];

/** A small catalog as a team might write it: a few wordings each, look-alikes, and causes that the bot does not ship. */
export const causes: Cause[] = [
  {
    id: 'no-such-tag',
    title: 'Image tag does not exist',
    victims: services,
    says: ['wrong image tag', 'the version was never pushed to the registry', 'failed to pull image: not found'],
  },
  {
    id: 'tight-memory',
    title: 'Memory limit is too low',
    victims: services,
    says: [
      'OOMKilled on every start because the limit is too small',
      'the app needs more memory than its limit',
      'not enough memory to start',
    ],
  },
  {
    id: 'leak',
    title: 'Memory leak',
    victims: ['api'],
    says: ['memory grows until it is OOMKilled', 'the cache is unbounded', 'the heap keeps climbing'],
  },
  {
    id: 'shot',
    title: 'Process is killed by SIGKILL',
    victims: ['worker'],
    says: ['something sends it a SIGKILL', 'exit 137 but not OOMKilled', 'killed by a signal, not by memory'],
  },
  {
    id: 'probe-path',
    title: 'Readiness probe has a wrong path',
    victims: ['api', 'web'],
    says: ['the readiness probe gets a 404', 'the probe path does not exist', 'typo in the readiness URL'],
  },
  {
    id: 'selector',
    title: 'Service selector matches no pod',
    victims: ['api', 'web'],
    says: ['wrong Service selector', 'the Service selects nothing', 'label mismatch between the Service and the pods'],
  },
  {
    id: 'old-password',
    title: 'Database password is stale',
    victims: ['api'],
    says: ['wrong database password', 'authentication to the database fails', 'the Secret holds old credentials'],
  },
  {
    id: 'db-off',
    title: 'Database is scaled to zero',
    victims: ['db'],
    says: ['the StatefulSet has 0 replicas', 'the database is not running', 'someone scaled the database down'],
  },
  ...ownDrills.filter(({ id }) => id === 'expired-cert' || id === 'poison-order'),
  {
    id: 'hpa-ceiling',
    title: 'Autoscaler is at its maximum',
    victims: ['api'],
    says: ['the HPA cannot add replicas', 'maxReplicas is too low for the load', 'the autoscaler hit its limit'],
  },
  {
    id: 'all-clear',
    title: 'Nothing is wrong',
    victims: [],
    says: ['false alarm', 'everything is healthy', 'the shop is fine'],
  },
];
