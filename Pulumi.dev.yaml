config:
  github-app:owner: acme
  github-app:name: acme-review-bot-dev
  github-app:url: https://example.com/review-bot
  github-app:webhookUrl: https://dev.example.com/github/webhooks
