using Headwater.Model;
using Headwater.Numerics;
using Headwater.Reduction;

namespace Headwater.Carleman;

/// <summary>
/// The time integrals at each node that has an equation, with c and f frozen at the last Picard iterate.
/// All are multiplied by the square root of the node's weight.
/// </summary>
internal sealed unsafe class FrozenCoefficients
{
    private const int Chunk = 128;

    /// <summary>Below this size of u, the reaction's secant would be all rounding.</summary>
    private const double SmallValue = 1e-3;

    /// <summary>An early iterate may overshoot to where c vanishes. This fraction of c(x, 0) keeps 1/c finite until it comes back.</summary>
    private const double SlowestSpeed = 0.02;

    private readonly Algebra<double> algebra = Algebra<double>.Best;
    private readonly TimeBasis basis;
    private readonly int[] nodes;
    private readonly double[] scales;
    private readonly Terms[] chunks;
    private readonly double*[] scratch;
    private readonly bool secantReaction;
    private readonly double lowest;
    private readonly double highest;
    private volatile bool stalled;

    public FrozenCoefficients(Mesh mesh, TimeModes time, double[] scales, CarlemanSettings settings, Arena arena, Team team)
    {
        var problem = mesh.Problem;
        (basis, this.scales, secantReaction) = (time.Basis, scales, !settings.AsPublished && problem.Reaction is not null);
        lowest = settings.AsPublished ? double.MinValue : Math.Min(0, settings.Options.Min / problem.ValueScale ?? double.MinValue);
        highest = settings.AsPublished ? double.MaxValue : Math.Max(0, settings.Options.Max / problem.ValueScale ?? double.MaxValue);
        (nodes, var points) = NodeSet.WithEquation(mesh);
        Integrals = new TimeIntegrals(time, points.Length > 0 ? problem.Memory : null, points, arena, team);
        Blocks = arena.Allocate<double>((long)nodes.Length * Integrals.BlockLength);
        DispersionBlocks = problem.Disperses ? arena.Allocate<double>((long)nodes.Length * Integrals.BlockLength) : null;
        Forcing = arena.Allocate<double>((long)nodes.Length * basis.Width);
        (MeanSlowness, MeanRate) = (new double[nodes.Length], new double[nodes.Length]);
        chunks = new Terms[(nodes.Length + Chunk - 1) / Chunk];
        team.For(chunks.Length, c => chunks[c] = new Terms(problem, points[(c * Chunk)..Math.Min(points.Length, (c + 1) * Chunk)]));
        scratch = new double*[Math.Min(team.Size, chunks.Length)];
        for (var worker = 0; worker < scratch.Length; worker++)
        {
            scratch[worker] = arena.Allocate<double>((long)Chunk * (basis.Count + (Integrals.Mass + 3) * Integrals.Rule.Count));
        }
    }

    /// <summary>The nodes that have an equation, ascending. Everything else here is in this order.</summary>
    public int[] Nodes => nodes;

    public TimeIntegrals Integrals { get; }

    /// <summary>S + M and the implicit part of the reaction. Row n of a block is the matrix's column n.</summary>
    public double* Blocks { get; }

    /// <summary>The matrix that 1/c makes of the dispersion term, or null.</summary>
    public double* DispersionBlocks { get; }

    /// <summary>The paper's F: the part of the reaction that is not in <see cref="Blocks"/>.</summary>
    public double* Forcing { get; }

    /// <summary>The mean over time of 1/c.</summary>
    public double[] MeanSlowness { get; }

    /// <summary>The mean over time of the implicit reaction rate over c.</summary>
    public double[] MeanRate { get; }

    /// <summary>Whether the last iterate reached values where c ≤ 0.</summary>
    public bool Stalled => stalled;

    public void Freeze(double* state, Team team)
    {
        stalled = false;
        team.For(scratch.Length, worker =>
        {
            for (var c = worker * chunks.Length / scratch.Length; c < (worker + 1) * chunks.Length / scratch.Length; c++)
            {
                team.Cancellation.ThrowIfCancellationRequested();
                Freeze(state, c * Chunk, chunks[c], scratch[worker]);
            }
        });
    }

    private void Freeze(double* state, int first, Terms terms, double* work)
    {
        var (count, times, length) = (terms.Count, Integrals.Rule.Count, Integrals.BlockLength);
        double* modes = work, values = modes + basis.Count * Chunk, forcing = values + times * Chunk, factors = forcing + times * Chunk;
        for (var i = 0; i < count; i++)
        {
            var source = state + (nint)nodes[first + i] * basis.Width;
            for (var n = 0; n < basis.Count; n++)
            {
                modes[n * Chunk + i] = source[n];
            }
        }

        algebra.Multiply(times, basis.Count, Chunk, new(Integrals.Modes, basis.Width), new(modes, Chunk), new(values, Chunk), Update.Set);
        Array.Clear(MeanSlowness, first, count);
        Array.Clear(MeanRate, first, count);
        for (var q = 0; q < times; q++)
        {
            Evaluate(terms, first, q, values + q * Chunk, factors + q * Chunk, forcing + q * Chunk);
        }

        var depth = (Integrals.Mass + (secantReaction ? 1 : 0)) * times;
        algebra.Multiply(count, depth, length, new(factors, 1, Chunk), new(Integrals.Products, length), new(Blocks + (nint)first * length, length), Update.Set);
        algebra.Multiply(count, times, basis.Width, new(forcing, 1, Chunk), new(Integrals.Tests, basis.Width), new(Forcing + (nint)first * basis.Width, basis.Width), Update.Set);
        if (DispersionBlocks is not null)
        {
            algebra.Multiply(count, times, length, new(factors, 1, Chunk), new(Integrals.Table(Integrals.Mass), length), new(DispersionBlocks + (nint)first * length, length), Update.Set);
        }
    }

    /// <summary>The factor on each table at one quadrature point. Where c or f is undefined, as √u is below zero, its value at u = 0 stands in.</summary>
    private void Evaluate(Terms terms, int first, int q, double* u, double* slowness, double* forcing)
    {
        var (count, table, share) = (terms.Count, Integrals.Rule.Count * Chunk, Integrals.Rule.Weights[q] / TimeBasis.End);
        for (var i = 0; i < count; i++)
        {
            u[i] = u[i] < lowest ? lowest : u[i] > highest ? highest : u[i];
        }

        terms.Speed?.Evaluate(new ReadOnlySpan<double>(u, count), new Span<double>(slowness, count));
        for (var i = 0; i < count; i++)
        {
            double atZero = terms.SpeedAtZero[i], speed = terms.Speed is not null && double.IsFinite(slowness[i]) ? slowness[i] : atZero;
            if (!(speed > 0))
            {
                stalled = true;
            }

            slowness[i] = scales[nodes[first + i]] / (speed > SlowestSpeed * atZero ? speed : SlowestSpeed * atZero);
            MeanSlowness[first + i] += share * slowness[i];
        }

        for (var r = 0; r < Integrals.MemoryShares.Length; r++)
        {
            var shares = Integrals.MemoryShares[r];
            for (var i = 0; i < count; i++)
            {
                slowness[(r + 1) * table + i] = slowness[i] * shares[first + i];
            }
        }

        terms.Reaction?.Evaluate(new ReadOnlySpan<double>(u, count), new Span<double>(forcing, count));
        var rate = slowness + Integrals.Mass * table;
        for (var i = 0; i < count && terms.Reaction is not null; i++)
        {
            double atZero = terms.ReactionAtZero[i], reaction = double.IsFinite(forcing[i]) ? forcing[i] : atZero;
            forcing[i] = slowness[i] * (secantReaction ? atZero : reaction);
            if (secantReaction)
            {
                // f = f(0) + rate·u, with only the rate frozen. A linear reaction of any strength then needs no iteration.
                rate[i] = slowness[i] * (Math.Abs(u[i]) > SmallValue ? (reaction - atZero) / u[i] : terms.RateAtZero[i]);
                MeanRate[first + i] += share * rate[i];
            }
        }
    }

    /// <summary>c and f on one chunk of nodes.</summary>
    private sealed class Terms
    {
        public Terms(ReferenceProblem problem, Point[] points)
        {
            (Count, Speed, Reaction) = (points.Length, problem.Speed?.On(points), problem.Reaction?.On(points));
            (SpeedAtZero, ReactionAtZero, RateAtZero) = (new double[Count], new double[Count], new double[Count]);
            Speed?.Evaluate(0, SpeedAtZero);
            Reaction?.Evaluate(0, ReactionAtZero);
            Reaction?.Evaluate(SmallValue, RateAtZero);
            for (var i = 0; i < Count; i++)
            {
                // u·log(u) is undefined at 0, but tends to 0.
                SpeedAtZero[i] = Speed is null ? 1 : SpeedAtZero[i];
                ReactionAtZero[i] = double.IsFinite(ReactionAtZero[i]) ? ReactionAtZero[i] : 0;
                RateAtZero[i] = double.IsFinite(RateAtZero[i]) ? (RateAtZero[i] - ReactionAtZero[i]) / SmallValue : 0;
            }
        }

        public int Count { get; }

        public Term.Sampler? Speed { get; }

        public Term.Sampler? Reaction { get; }

        public double[] SpeedAtZero { get; }

        public double[] ReactionAtZero { get; }

        public double[] RateAtZero { get; }
    }
}
