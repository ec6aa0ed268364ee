using Headwater.Numerics;

namespace Headwater.Carleman;

/// <summary>
/// The sum of two approximate inverses. The coarse level solves for all modes together on a few splines, which catches
/// the smooth near-solutions of the equation. The fine level solves on the nodes for each mode alone.
/// </summary>
internal sealed unsafe class Preconditioner<T> : IPreconditioner
    where T : unmanaged
{
    private readonly Algebra<double> algebra = Algebra<double>.Best;
    private readonly Arena arena = new();
    private readonly Team team;
    private readonly int modes;
    private readonly int width;
    private readonly int nodes;
    private readonly int[] groups;
    private readonly double[] rotation;
    private readonly double[] rotationBack;
    private readonly Sparse prolongation;
    private readonly Sparse restriction;
    private readonly int[] places;
    private readonly BandCholesky<T> coarse;
    private readonly BandCholesky<T>[] fine;
    private readonly double* rotated;
    private readonly double* splineModes;
    private readonly double* coarseResult;
    private readonly double* fineResult;
    private readonly T* coarseVector;
    private readonly T* fineVectors;
    private readonly Action<int> solve;
    private readonly double fineShare = 1;

    public Preconditioner(FrozenSystem system, MeanSystem mean, SplineSpace nodal, SplineSpace splines, int[] groups, Team team)
    {
        (this.team, this.groups, modes, width, nodes, solve) = (team, groups, system.Basis.Count, system.Basis.Width, nodal.Count, Solve);
        (rotation, rotationBack) = (mean.Transposed(mean.Rotation), mean.Rotation);
        (prolongation, restriction, places) = (splines.Values, splines.Values.Transpose(), nodal.Values.Columns);
        coarse = Band(splines, modes);
        fine = new BandCholesky<T>[groups.Length - 1];
        for (var group = 0; group < fine.Length; group++)
        {
            fine[group] = Band(nodal, 1);
        }

        rotated = arena.Allocate<double>(system.Length);
        coarseResult = arena.Allocate<double>(system.Length);
        fineResult = arena.Allocate<double>(system.Length);
        splineModes = arena.Allocate<double>(splines.Count * width);
        coarseVector = arena.Allocate<T>(coarse.Length);
        fineVectors = arena.Allocate<T>((long)modes * fine[0].Length);
    }

    public bool Factor(MeanSystem mean, SplineSpace nodal, SplineSpace splines, double shift)
    {
        var g = new Galerkin(mean, splines, block => block, team);
        g.Assemble(SetCoarse, team);
        if (!coarse.Factor(shift, team))
        {
            return false;
        }

        new Galerkin(mean, nodal, GroupMeans, team).Assemble(SetFine, team);
        var definite = true;
        team.For(fine.Length, group =>
        {
            if (!fine[group].Factor(shift*1, team))
            {
                definite = false;
            }
        });
        return definite;
    }

    public void Apply(double* vector, double* result)
    {
        fixed (double* into = rotation, back = rotationBack)
        {
            algebra.Multiply(nodes, modes, width, new(vector, width), new(into, width), new(rotated, width), Update.Set);
            team.For(1 + fine.Length, solve);
            algebra.Multiply(nodes, modes, width, new(coarseResult, width), new(back, width), new(result, width), Update.Set);
            algebra.Multiply(nodes, modes, width, new(fineResult, 1, nodes), new(back, width), new(result, width), Update.Add);
        }
    }

    public void Dispose() => arena.Dispose();

    private BandCholesky<T> Band(SplineSpace space, int block)
    {
        var firstRows = new int[space.Count * block];
        for (var column = 0; column < firstRows.Length; column++)
        {
            firstRows[column] = space.FirstNeighbour(column / block) * block;
        }

        return new BandCholesky<T>(firstRows, arena);
    }

    private double[] GroupMeans(double[] block)
    {
        var means = new double[Algebra<double>.Pad(fine.Length)];
        for (var group = 0; group < fine.Length; group++)
        {
            for (var mode = groups[group]; mode < groups[group + 1]; mode++)
            {
                means[group] += block[mode * width + mode] / (groups[group + 1] - groups[group]);
            }
        }

        return means;
    }

    private void SetCoarse(int function, int earlier, double* block)
    {
        for (var mode = 0; mode < modes; mode++)
        {
            coarse.Set(function * modes + mode, earlier * modes, earlier == function ? mode + 1 : modes, block + mode * width);
        }
    }

    private void SetFine(int function, int earlier, double* means)
    {
        for (var group = 0; group < fine.Length; group++)
        {
            fine[group].Set(function, earlier, 1, means + group);
        }
    }

    private void Solve(int part)
    {
        if (part == 0)
        {
            SolveCoarse();
        }
        else
        {
            SolveFine(fine[part - 1], groups[part - 1], groups[part]);
        }
    }

    private void SolveCoarse()
    {
        var count = restriction.RowCount;
        new Span<double>(splineModes, count * width).Clear();
        algebra.Gather(restriction, 0, count, width, rotated, splineModes);
        for (var i = 0; i < count; i++)
        {
            for (var mode = 0; mode < modes; mode++)
            {
                coarseVector[i * modes + mode] = Algebra<T>.FromDouble(splineModes[i * width + mode]);
            }
        }

        coarse.Solve(coarseVector, 1);
        for (var i = 0; i < count; i++)
        {
            for (var mode = 0; mode < modes; mode++)
            {
                splineModes[i * width + mode] = Algebra<T>.ToDouble(coarseVector[i * modes + mode]);
            }
        }

        new Span<double>(coarseResult, nodes * width).Clear();
        algebra.Gather(prolongation, 0, nodes, width, splineModes, coarseResult);
    }

    private void SolveFine(BandCholesky<T> band, int first, int end)
    {
        nint length = band.Length;
        for (nint node = 0; node < nodes; node++)
        {
            for (nint mode = first, place = places[node]; mode < end; mode++)
            {
                fineVectors[mode * length + place] = Algebra<T>.FromDouble(rotated[node * width + mode]);
            }
        }

        band.Solve(fineVectors + first * length, end - first);
        for (nint mode = first; mode < end; mode++)
        {
            for (nint node = 0; node < nodes; node++)
            {
                fineResult[mode * nodes + node] = fineShare * Algebra<T>.ToDouble(fineVectors[mode * length + places[node]]);
            }
        }
    }
}
