/** Numbers equal faults of one file in the order in which they are met. The result is a finding's `subject`. */
export function countRepeats(): (path: string, fault: string) => string[] {
  const counts = new Map<string, number>();
  return (path, fault) => {
    const key = JSON.stringify([path, fault]);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return [fault, String(counts.get(key))];
  };
}
