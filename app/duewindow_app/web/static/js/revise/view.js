// Revising the plan that is shown.

export class Reviser {
  show() {}
}
