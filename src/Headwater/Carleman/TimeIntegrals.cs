using Headwater.Model;
using Headwater.Numerics;
using Headwater.Reduction;

namespace Headwater.Carleman;

/// <summary>
/// The integrands of the paper's S, M and F at each quadrature point, without the factor 1/c. Freezing a node is then
/// a product of its coefficients at those points with these tables.
/// </summary>
internal sealed unsafe class TimeIntegrals
{
    private readonly TimeBasis basis;

    public TimeIntegrals(TimeModes time, Term? memory, Point[] points, Arena arena, Team team)
    {
        basis = time.Basis;
        Rule = time.Rule(2 * basis.Count + 12);
        var separation = memory is null ? null : new Separation(memory, points, Separation.Lags(time.Window * TimeBasis.End));
        MemoryShares = separation?.Weights ?? [];
        Modes = arena.Allocate<double>(Rule.Count * basis.Width);
        Tests = arena.Allocate<double>(Rule.Count * basis.Width);
        Products = arena.Allocate<double>((long)(MemoryShares.Length + 2) * Rule.Count * BlockLength);
        var convolution = memory is null ? null : new Convolution(basis);
        team.For(Rule.Count, q =>
        {
            team.Cancellation.ThrowIfCancellationRequested();
            var t = Rule.Points[q];
            var values = basis.Values(t);
            for (var n = 0; n < basis.Count; n++)
            {
                Modes[q * basis.Width + n] = values[n];
                Tests[q * basis.Width + n] = values[n] * Rule.Weights[q] * Math.Exp(-2 * t);
            }

            Tabulate(0, q, basis.Slopes(t), 1 / time.Window);
            for (var r = 0; r < MemoryShares.Length; r++)
            {
                var pivot = separation!.Pivots[r];
                Tabulate(r + 1, q, convolution!.At(t, lag => Kernel(memory!, pivot, lag * time.Window)), time.Window);
            }

            Tabulate(Mass, q, values, 1);
        });
    }

    public Quadrature Rule { get; }

    /// <summary>For each profile of the memory kernel, its share at each point.</summary>
    public double[][] MemoryShares { get; }

    /// <summary>Ψₙ(t), a row for each quadrature point.</summary>
    public double* Modes { get; }

    /// <summary>w e⁻²ᵗ Ψₘ(t), a row for each quadrature point.</summary>
    public double* Tests { get; }

    /// <summary>
    /// A block for each table and quadrature point, whose row n is the tests times a function of mode n.
    /// The tables are Ψₙ′, then each memory profile convolved with Ψₙ, and last Ψₙ itself.
    /// </summary>
    public double* Products { get; }

    /// <summary>The table of Ψₙ itself.</summary>
    public int Mass => MemoryShares.Length + 1;

    public int BlockLength => basis.Count * basis.Width;

    public double* Table(int table) => Products + (long)table * Rule.Count * BlockLength;

    /// <summary>A table's integral over time, as one block.</summary>
    public double[] Integral(int table)
    {
        var block = new double[BlockLength];
        fixed (double* sum = block)
        {
            for (var q = 0; q < Rule.Count; q++)
            {
                Algebra<double>.Best.Combine(BlockLength, 1, Table(table) + (long)q * BlockLength, 1, sum, sum);
            }
        }

        return block;
    }

    private static double Kernel(Term memory, Point point, double lag) =>
        memory.At(point, lag) is var value && double.IsFinite(value) ? value : throw memory.Undefined(point, lag);

    private void Tabulate(int table, int q, double[] trial, double factor)
    {
        var test = Tests + q * basis.Width;
        for (var n = 0; n < basis.Count; n++)
        {
            Algebra<double>.Best.Combine(basis.Width, factor * trial[n], test, 0, test, Table(table) + (long)q * BlockLength + n * basis.Width);
        }
    }
}
