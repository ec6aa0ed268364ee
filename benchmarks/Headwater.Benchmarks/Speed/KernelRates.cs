using Headwater.Numerics;

namespace Headwater.Benchmarks.Speed;

/// <summary>Each hot kernel on one core, at the size that it has on the paper's problem, beside the limit that binds it.</summary>
internal static unsafe class KernelRates
{
    private const int Nodes = 61 * 61;
    private const int Modes = 14;
    private const int Width = 16;

    public static void Print()
    {
        Markdown.Section("Kernels against the machine", "One core, best of many calls. The arithmetic limit is a loop of independent multiply-adds. The memory limit is a loop that only reads as many bytes.");
        Markdown.Header("Kernel", "Rate", "Limit", "Share");
        using var arena = new Arena();
        Freezing(arena);
        NodeBlocks(arena);
        Band("coarse level", 17 * 17 * Modes, 4 * 18 * Modes);
        Band("fine level", Nodes, 4 * 61);
    }

    /// <summary>A row for a kernel that arithmetic in T should bind.</summary>
    public static void Arithmetic<T>(string name, double operations, Action work, Action? prepare = null)
        where T : unmanaged => Row(name, operations / Machine.Seconds(work, prepare), Machine.Arithmetic<T>(), "GFLOP/s");

    /// <summary>A row for a kernel that reads a buffer of so many bytes, so many times.</summary>
    public static void Memory(string name, long bytes, int passes, Action work, Action? prepare = null) =>
        Row(name, (double)passes * bytes / Machine.Seconds(work, prepare), Machine.Bandwidth(bytes), "GB/s");

    private static void Row(string name, double rate, double limit, string unit) =>
        Markdown.Row(name, $"{rate / 1e9:F0} {unit}", $"{limit / 1e9:F0} {unit}", $"{100 * rate / limit:F0} %");

    private static double* Ones(Arena arena, int count)
    {
        var values = arena.Allocate<double>(count);
        new Span<double>(values, count).Fill(1);
        return values;
    }

    private static void Freezing(Arena arena)
    {
        const int Chunk = 128, Depth = 80, Block = Modes * Width;
        double* factors = Ones(arena, Depth * Chunk), tables = Ones(arena, Depth * Block), blocks = Ones(arena, Chunk * Block);
        Arithmetic<double>("Freezing the time integrals (double)", 2.0 * Chunk * Depth * Block, () =>
            Algebra<double>.Best.Multiply(Chunk, Depth, Block, new(factors, 1, Chunk), new(tables, Block), new(blocks, Block), Update.Set));
    }

    private static void NodeBlocks(Arena arena)
    {
        double* blocks = Ones(arena, Nodes * Modes * Width), modes = Ones(arena, Width), residual = Ones(arena, Width), result = Ones(arena, Width);
        Memory("Each node's block and its transpose (double)", Nodes * Modes * Width * sizeof(double), 1, () =>
        {
            for (var node = 0; node < Nodes; node++)
            {
                Algebra<double>.Best.SumRows(Modes, Width, blocks + node * Modes * Width, modes, residual, Update.Set);
                Algebra<double>.Best.DotRows(Modes, Width, blocks + node * Modes * Width, residual, result, Update.Set);
            }
        });
    }

    private static void Band(string level, int size, int bandwidth)
    {
        using var arena = new Arena();
        using var team = new Team(1);
        int[] firstRows = [.. Enumerable.Range(0, size).Select(column => Math.Max(0, column - bandwidth))];
        var column = Ones(arena, bandwidth + 1);
        column[bandwidth] = 4 * bandwidth;
        BandCholesky<float> band = null!;
        Arithmetic<float>($"Band Cholesky, {level} (single)", (size - 2.0 * bandwidth / 3) * bandwidth * bandwidth, () => band.Factor(0, team), () =>
        {
            band = new BandCholesky<float>(firstRows, arena);
            for (var j = 0; j < size; j++)
            {
                band.Set(j, firstRows[j], j - firstRows[j] + 1, column + bandwidth - (j - firstRows[j]));
            }
        });

        var vector = arena.Allocate<float>(band.Length);
        Memory($"Band solve, {level} (single)", band.Entries * sizeof(float), 2, () => band.Solve(vector, default), () => new Span<float>(vector, size).Fill(1));
    }
}
