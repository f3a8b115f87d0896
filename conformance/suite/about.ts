/** What an exported file says of itself. */
export interface About {
  readonly name: string;
  readonly description?: string;
}
