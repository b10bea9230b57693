config:
  github-app:host: github.example.com
  github-app:ghesVersion: "3.21"
  github-app:owner: acme
  github-app:name: acme-review-bot
  github-app:url: https://example.com/review-bot
  github-app:webhookUrl: https://ghes.example.com/github/webhooks
