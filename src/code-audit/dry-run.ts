import { firstQuestion } from "../inquiry/inquire.js";
import { mostTokens } from "../inquiry/limits.js";
import { promptTokens } from "../model/question.js";
import type { Workspace } from "../workspace/workspace.js";
import type { CodeRequest } from "./request.js";
import { Reviewer } from "./review.js";
import { surveyCode } from "./survey.js";

export interface Estimate {
  domain: string;
  files: string[];
  /** Of the opening request. */
  tokens: number;
  /** If the model looks up all that it may. Refuting comes on top. */
  most_tokens: number;
}

/** What a model would be sent. Nothing is sent, and nothing recorded. */
export async function estimateCode(workspace: Workspace, request: CodeRequest): Promise<Estimate[]> {
  const survey = await surveyCode(workspace, request, { hasModel: true });
  const reviewer = new Reviewer(workspace, request.repo, survey);
  return survey.readings.map((reading) => {
    const { opening } = reviewer.opening(reading);
    const question = firstQuestion(workspace, opening);
    const files = reading.parts.map(({ path, from, to }) => `${path}:${from}-${to}`);
    return {
      domain: reading.domain,
      files,
      tokens: promptTokens(question),
      most_tokens: mostTokens(question, opening.limits),
    };
  });
}
