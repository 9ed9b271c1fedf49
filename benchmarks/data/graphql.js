// What every GraphQL contestant shares. Plain strings, which each parses or compiles its own way.

export const schema = `
  type Query { issues(key: String!): [Issue!]!, tasks: [Task!]!, task(id: ID!): Task, project: Project! }
  type Mutation { renameIssue(id: ID!, title: String!): Issue }
  type Subscription { issueRenamed: Issue }

  type Issue {
    id: ID!
    title: String!
    open: Boolean!
    votes: Int!
    author: User!
    labels: [Label!]!
    comments: [Comment!]!
  }
  type Comment { id: ID!, body: String!, createdAt: Int!, author: User! }
  type User { id: ID!, name: String!, avatar: String! }
  type Label { id: ID!, name: String!, color: String! }

  type Task { id: ID!, title: String!, open: Boolean!, votes: Int!, project: Project! }
  type Project { id: ID!, name: String!, tasks: [Task!]! }
`;

export const issuesSelection = `{
  issues(key: $key) {
    id title open votes
    author { id name avatar }
    labels { id name color }
    comments { id body createdAt author { id name avatar } }
  }
}`;

export const issuesQuery = `query IssuesQuery($key: String!) ${issuesSelection}`;

export const renameMutation = `mutation RenameMutation($id: ID!, $title: String!) {
  renameIssue(id: $id, title: $title) { id title }
}`;

export const renamedSubscription = `subscription RenamedSubscription {
  issueRenamed { id title }
}`;

export const taskSelection = '{ id title open votes project { id name } }';

export const tasksQuery = `query TasksQuery { tasks ${taskSelection} }`;

export const projectQuery = 'query ProjectQuery { project { id name tasks { id } } }';

export const taskFragment = `fragment TaskRow on Task ${taskSelection}`;
