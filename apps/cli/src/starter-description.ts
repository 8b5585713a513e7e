/** What `episweep init program` prints. */
export const STARTER_DESCRIPTION: string = `# Describes a program of your own. Save it beside the program, say as walk.yaml. Then
# "episweep init ./walk.yaml" prints a campaign for it.

# The program and its arguments. No shell reads them, and it runs in this file's folder.
#   {p}, {size}  the parameters below
#   {seed}       from 1 to 2147483647; the program must take all its chance from it
#   {replicas}   how many replicas to run; without it, the program is called once for each
#   {scratch}    an empty folder for this call alone, which is removed afterwards
# For a script, start with its interpreter: [python3, walk.py, "{p}", ...]
command: [./walk, "{p}", "{size}", "{seed}", "{replicas}"]

# A type is real, integer, choice (with choices), boolean (passed as 1 or 0), text or file.
parameters:
  p: { type: real, min: 0, max: 1, default: 0.5, description: Chance that a site is open }
  size: { type: integer, min: 2, default: 64, description: Side of the lattice }

# The program prints one row for each replica, with these numbers in this order, split by spaces,
# tabs or commas. If a column is t, it prints a row for each time of each replica.
columns:
  spanning: Whether it spanned
  mass: Sites reached

# Where the critical point is, for searches. In place of crossing, level and way, it may be
# "peak: COLUMN" or "steepest_fall: COLUMN".
transition: { control: p, crossing: spanning, level: 0.5, way: rising }

# The seconds that one call may take.
timeout: 3600

# Further files that the program reads. After a change to one of them, to the program, or to a file
# among its arguments, all is computed anew.
# files: [table.dat]

# Lower this if a replica takes seconds. Error bars need 8 calls or more for each point.
# replicas_per_call: 256`;
