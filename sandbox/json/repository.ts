import type { Repository } from "../model/records";
import type { World } from "../model/world";
import { userJson } from "./account";
import { links, LONG_AGO, nodeId } from "./scalars";

const PLAIN_LINKS =
  "contributors deployments downloads events forks hooks languages merges stargazers subscribers subscription tags teams";

const REPOSITORY_LINKS = {
  ...Object.fromEntries(PLAIN_LINKS.split(" ").map((name) => [name, `/${name}`])),
  archive: "/{archive_format}{/ref}",
  assignees: "/assignees{/user}",
  blobs: "/git/blobs{/sha}",
  branches: "/branches{/branch}",
  collaborators: "/collaborators{/collaborator}",
  comments: "/comments{/number}",
  commits: "/commits{/sha}",
  compare: "/compare/{base}...{head}",
  contents: "/contents/{+path}",
  git_commits: "/git/commits{/sha}",
  git_refs: "/git/refs{/sha}",
  git_tags: "/git/tags{/sha}",
  issue_comment: "/issues/comments{/number}",
  issue_events: "/issues/events{/number}",
  issues: "/issues{/number}",
  keys: "/keys{/key_id}",
  labels: "/labels{/name}",
  milestones: "/milestones{/number}",
  notifications: "/notifications{?since,all,participating}",
  pulls: "/pulls{/number}",
  releases: "/releases{/id}",
  statuses: "/statuses/{sha}",
  trees: "/git/trees{/sha}",
};

const EMPTY_REPOSITORY = {
  ...{ description: null, homepage: null, language: null, license: null, mirror_url: null },
  ...{ fork: false, archived: false, disabled: false, default_branch: "main", visibility: "private" },
  ...{ has_issues: true, has_projects: false, has_wiki: false, has_pages: false, has_discussions: false },
  ...{ size: 0, forks: 0, forks_count: 0, network_count: 0, open_issues: 0, open_issues_count: 0 },
  ...{ watchers: 0, watchers_count: 0, stargazers_count: 0, subscribers_count: 0 },
  ...LONG_AGO,
  pushed_at: LONG_AGO.updated_at,
};

export function repositorySummaryJson({ id, owner, name }: Repository): object {
  return { id, node_id: nodeId("Repository", id), name, full_name: `${owner}/${name}`, private: true };
}

export function repositoryJson(world: World, repository: Repository, apiVersion: string | undefined): object {
  const path = `${repository.owner}/${repository.name}`;
  const url = `${world.apiUrl}/repos/${path}`;
  const { host, hostname } = new URL(world.url);
  return {
    ...repositorySummaryJson(repository),
    ...EMPTY_REPOSITORY,
    has_downloads: apiVersion === "2026-03-10" ? undefined : true,
    owner: userJson(world, repository.owner),
    url,
    ...links(url, REPOSITORY_LINKS),
    ...links(`${world.url}/${path}`, { html: "", svn: "", clone: ".git" }),
    git_url: `git://${host}/${path}.git`,
    ssh_url: `git@${hostname}:${path}.git`,
  };
}
