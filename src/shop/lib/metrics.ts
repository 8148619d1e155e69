const BUCKETS = [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, Number.POSITIVE_INFINITY];

/** Prometheus metrics written out directly: a client library would double what the ConfigMap has to carry. */
export class RequestMetrics {
  // Errors are counted from zero, since Prometheus sees no increase in a series that begins with a burst of them.
  readonly #byStatus = new Map([500, 502].map((status) => [status, 0]));
  readonly #buckets = BUCKETS.map((limit) => ({ limit, count: 0 }));
  #seconds = 0;

  observe(status: number, seconds: number): void {
    this.#byStatus.set(status, (this.#byStatus.get(status) ?? 0) + 1);
    this.#seconds += seconds;
    for (const bucket of this.#buckets) if (seconds <= bucket.limit) bucket.count += 1;
  }

  toString(): string {
    const duration = 'shop_http_request_duration_seconds';
    return [
      '# HELP shop_http_requests_total Requests answered, by status code.',
      '# TYPE shop_http_requests_total counter',
      ...[...this.#byStatus].map(([status, count]) => `shop_http_requests_total{code="${status}"} ${count}`),
      `# HELP ${duration} Time taken to answer a request.`,
      `# TYPE ${duration} histogram`,
      ...this.#buckets.map(
        ({ limit, count }) => `${duration}_bucket{le="${Number.isFinite(limit) ? limit : '+Inf'}"} ${count}`,
      ),
      `${duration}_sum ${this.#seconds.toFixed(3)}`,
      `${duration}_count ${this.#buckets.at(-1)?.count}`,
      '',
    ].join('\n');
  }
}

/** How often a customer who asks about an order finds it shipped. */
export class LookupMetrics {
  readonly #counts = { true: 0, false: 0 };

  observe(shipped: boolean): void {
    this.#counts[`${shipped}`] += 1;
  }

  toString(): string {
    const name = 'shop_order_lookups_total';
    return [
      `# HELP ${name} Orders looked up, by whether they had been shipped.`,
      `# TYPE ${name} counter`,
      ...Object.entries(this.#counts).map(([shipped, count]) => `${name}{shipped="${shipped}"} ${count}`),
      '',
    ].join('\n');
  }
}
