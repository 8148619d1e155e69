# Made by kubedrill import. Edit it, and keep this folder in git. docs/your-app.md describes every field.
format: 1
name: guestbook

# One for each Deployment, StatefulSet and CronJob.
#   calls: the components that it calls. Import finds only the addresses that are in the manifests.
#   startOrder: it starts when those with a lower number are ready.
#   needsRoot: add "needsRoot: true" if its image must run as root, and run setup with --allow-root.
components:
  backend: { calls: [store], startOrder: 2 }
  frontend: { calls: [backend], startOrder: 3 }
  store: { calls: [], startOrder: 1 }

# What the synthetic customer requests. A check may also have "status: 200" and "contains: TEXT".
checks:
  - url: http://guestbook/
  - url: http://guestbook/api/entries
