/**
 * The family of the cluster's Services. The pod's own addresses do not tell: in an IPv6 cluster it may have an IPv4 one too.
 * Asking for both families sends two packets at once, and a race in conntrack can drop one: a fault of its own.
 */
export const ADDRESS_FAMILY = process.env.KUBERNETES_SERVICE_HOST?.includes(':') ? 6 : 4;
