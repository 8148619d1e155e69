name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  offline:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { persist-credentials: false }
      - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
        with: { node-version: 26 }
      - run: npm test
      - run: npm run test:package

  cluster:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    env:
      KUBEDRILL_TEST_CONTEXT: kind-kubedrill
      KUBEDRILL_TEST_IMAGE: kubedrill:test
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { persist-credentials: false }
      - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
        with: { node-version: 26 }
      # The tests compare output with the real kubectl's, so the minor version is that of `npm run cluster:up`.
      - uses: helm/kind-action@a1b0e391336a6ee6713a0583f8c6240d70863de3 # v1.12.0
        with:
          cluster_name: kubedrill
          config: .github/kind.yaml
          version: v0.33.0
          node_image: kindest/node:v1.36.4@sha256:099e049362a1526b2db71494e1947aae99bd16290d7c895f2b7ea312e3cbfaed
          kubectl_version: v1.36.4
      - name: Install metrics-server
        run: |
          kubectl apply -f https://github.com/kubernetes-sigs/metrics-server/releases/download/v0.8.1/components.yaml
          kubectl -n kube-system patch deploy/metrics-server --type=json \
            -p '[{"op":"add","path":"/spec/template/spec/containers/0/args/-","value":"--kubelet-insecure-tls"}]'
          kubectl wait --for=condition=Available apiservice/v1beta1.metrics.k8s.io --timeout=3m
      - name: Install promtool
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends prometheus
      - name: Build and load the image
        run: |
          docker build --tag "$KUBEDRILL_TEST_IMAGE" .
          kind load docker-image --name kubedrill "$KUBEDRILL_TEST_IMAGE"
      - run: npm run test:cluster
