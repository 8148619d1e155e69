ARG BASE=docker.io/library/node:26-slim

FROM ${BASE} AS build
WORKDIR /app
COPY package.json package-lock.json ./
# No dependency runs code at install time: SQLite comes with its binaries.
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build \
 && chmod +x dist/kubedrill.js \
 && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
 && rm -r src scripts package-lock.json

FROM ${BASE}
# The base's package managers are of no use at run time.
RUN rm -rf /usr/local/lib/node_modules /opt/yarn* /usr/local/bin/np[mx] /usr/local/bin/yarn* /usr/local/bin/corepack \
 && ln -s /app/dist/kubedrill.js /usr/local/bin/kubedrill \
 && mkdir /data && chown 1000:1000 /data
COPY --from=build /app /app
ENV NODE_ENV=production KUBEDRILL_DB=/data/kubedrill.db
VOLUME /data
WORKDIR /data
USER 1000:1000
ENTRYPOINT ["kubedrill"]
CMD ["serve"]
