config:
  github-app:owner: acme
  github-app:name: acme-review-bot
  github-app:url: https://example.com/review-bot
  github-app:webhookUrl: https://prod.example.com/github/webhooks
