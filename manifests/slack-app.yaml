# Paste this at https://api.slack.com/apps under "Create New App", "From a manifest".
display_information:
  name: kubedrill
  description: On-call practice. One real failure in a Kubernetes sandbox, kubectl in chat, and a clock.
  background_color: "#1f3a5f"
features:
  app_home:
    home_tab_enabled: true
    messages_tab_enabled: true
    messages_tab_read_only_enabled: true
  bot_user:
    display_name: kubedrill
    always_online: true
  slash_commands:
    - command: /drill
      description: Start a drill, diagnose it, see the scores
      usage_hint: start | diagnose TEXT | hint | status | leaderboard | schedule | help
      should_escape: true # so that people and user groups arrive with their ids
    - command: /kubectl
      description: Run kubectl in the drill's sandbox
      usage_hint: rollout history deploy/api
      should_escape: false
    - command: /kget
      description: kubectl get
      usage_hint: pods -o wide
      should_escape: false
    - command: /kdescribe
      description: kubectl describe
      usage_hint: pod NAME
      should_escape: false
    - command: /klogs
      description: kubectl logs
      usage_hint: deploy/api --tail=20
      should_escape: false
    - command: /kevents
      description: kubectl events
      usage_hint: --types=Warning
      should_escape: false
    - command: /kendpoints
      description: kubectl get endpoints
      usage_hint: api
      should_escape: false
    - command: /ktop
      description: kubectl top
      usage_hint: pods
      should_escape: false
    - command: /kexec
      description: kubectl exec, for diagnostic programs
      usage_hint: deploy/web -- nslookup api
      should_escape: false
    - command: /kgraph
      description: Requests, errors, latency, restarts, memory or cpu over time
      usage_hint: latency api
      should_escape: false
oauth_config:
  scopes:
    bot:
      - commands
      - chat:write
      - files:write # long output, charts and exports
      - app_mentions:read # commands in threads
      - users:read # names, time zones, deactivated people, and members of other Enterprise Grid workspaces
      - users:read.email # finding PagerDuty's on-call person in Slack
      - usergroups:read # paging a user group
      - channels:read # checking that the bot is in a channel
      - groups:read # the same for a private channel
settings:
  socket_mode_enabled: true
  event_subscriptions:
    bot_events: [app_home_opened, app_mention, channel_id_changed]
  interactivity:
    is_enabled: true
  org_deploy_enabled: false
  token_rotation_enabled: false
