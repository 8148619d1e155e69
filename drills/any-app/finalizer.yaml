id: finalizer

inject:
  - patch pod {victim}-0 --type=merge -p '{"metadata":{"finalizers":["backup.platform.example/snapshot"]}}'
  - delete pod {victim}-0 --wait=false
evidence:
  - run: get pods -l '{selector}'
    shows: ^{victim}-0\s+0/\d+\s+(Terminating|Completed|Error)
  - run: get pod {victim}-0 -o yaml
    shows: 'deletionTimestamp:[^]*finalizers:'
fix:
  - patch pod {victim}-0 --type=json -p '[{"op":"remove","path":"/metadata/finalizers"}]'

hints:
  - A pod has stopped, and no new pod has come. Why is the old one still listed?
  - 'Its containers are gone, but its object is not. `describe` leaves something out: read the YAML.'
  - Look under `metadata`, next to `deletionTimestamp`.
debrief:
  mechanism: >-
    `{victim}-0` was deleted while it carried a finalizer whose controller does not exist. Its containers stopped, but
    the object stays until that list is empty, and `{statefulSet}` cannot make a second pod of the same name.

says:
  - stuck finalizer
  - the pod carries `backup.platform.example/snapshot`
  - a finalizer keeps the deleted pod from going away
