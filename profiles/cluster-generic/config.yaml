# For any scheduler: copy this folder and change the three commands, given here for SLURM.
# The submit command must print the job's id and nothing else. Starting points, not tested:
#   PBS Pro:      qsub -V -l select=1:ncpus={threads}:mem={resources.mem_mb}mb,walltime=0:{resources.runtime}:0
#   Grid Engine:  qsub -terse -V -cwd -l h_vmem={resources.mem_mb}M,h_rt=0:{resources.runtime}:0
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --job-name={rule} --cpus-per-task={threads} --mem={resources.mem_mb}
  --time={resources.runtime} --output=.snakemake/log/job-%j.log
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: scancel
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
