using System.Globalization;

namespace Headwater.Cli.Sweeps;

/// <summary>This process's place among those that <c>mpiexec</c> or <c>srun</c> started.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Size">How many processes there are.</param>
/// <param name="OnThisMachine">How many of them share this machine's cores and memory, as far as the launcher tells.</param>
internal sealed record Rank(int Index, int Size, int OnThisMachine)
{
    public static Rank Alone { get; } = new(0, 1, 1);

    /// <param name="variable">Reads an environment variable.</param>
    public static Rank Find(Func<string, string?> variable)
    {
        // A batch script is told the size of the whole job, though it is one process until it calls srun.
        var inBatchScript = variable("SLURM_JOB_ID") is not null && (variable("SLURM_STEP_ID") ?? variable("SLURM_STEPID")) is null && variable("SLURM_PROCID") == "0";
        return Read("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE")
            ?? Read("PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS")
            ?? Read("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
            ?? (inBatchScript ? null : Read("SLURM_PROCID", "SLURM_NTASKS"))
            ?? Alone;

        int? Number(string name) => int.TryParse(variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : null;

        Rank? Read(string index, string size, string? local = null) =>
            variable(index) is null || variable(size) is null ? null
            : Number(index) < Number(size) ? new Rank(Number(index)!.Value, Number(size)!.Value, Math.Max(1, local is null ? 1 : Number(local) ?? 1))
            : throw new InvalidInputException(null, $"{index} is '{variable(index)}' and {size} is '{variable(size)}'. A rank must be from 0 to one less than the size: correct or unset them.");
    }

    public bool Owns(int run) => run % Size == Index;
}
