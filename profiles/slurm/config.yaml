# jetproof run STUDY --profile slurm
#
# For your own site, copy this folder (`jetproof doctor` prints where it is), fill in the commented
# lines, and name the copy with --profile. Time and memory come from each case's cell count.
executor: slurm
jobs: 100
retries: 2            # Each retry doubles the time and the memory, and continues from the last checkpoint.
latency-wait: 60      # Seconds for a shared file system to show a job's files.

# precommand: module load openfoam
# default-resources:
#   slurm_account: my_project
#   slurm_partition: standard

# On a cluster without accounting, Snakemake waits for ever unless these are set:
# slurm-no-account: true
# slurm-status-command: squeue
