/** How much of a report is shown. */
export interface View {
  /** The most lines of the main table. */
  readonly most: number;
  /** For a terminal: short lists, and no details that report.md has. */
  readonly isBrief: boolean;
  /** The winner is being proved or has been written, so there is no command for it to print. */
  readonly isApplying: boolean;
}

/** The most rows of a list under the main table. */
export const listLength = ({ most, isBrief }: View): number => (isBrief ? 6 : most);
