using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>
/// Solves (M + βL)x = b on the free nodes, with M a diagonal that stands in for the misfit's Hessian and L the penalty's
/// curvature. Transport nearly preserves norms, so this is most of the true Hessian, and it costs no forward solve.
/// Conjugate gradients do it, preconditioned by a sum over octaves, each scaled by the inverse of the operator there.
/// </summary>
internal sealed class Metric
{
    private const int MostIterations = 30;

    /// <summary>The solve ends when a step adds this share to what it has gained: it only shapes a search direction.</summary>
    private const double Tolerance = 0.003;

    private readonly Penalty penalty;
    private readonly Pyramid pyramid;
    private readonly double[][] masses, stiffnesses, gains, levels;
    private readonly double[] mass, residual, direction, product, scratch;
    private double[] free = [];
    private double weight;

    public Metric(Grid grid, Penalty penalty)
    {
        (this.penalty, pyramid) = (penalty, new Pyramid(grid));
        (masses, stiffnesses, gains, levels) = (pyramid.NewLevels(), pyramid.NewLevels(), pyramid.NewLevels(), pyramid.NewLevels());
        (mass, residual, direction, product, scratch) = (new double[grid.Count], new double[grid.Count], new double[grid.Count], new double[grid.Count], new double[grid.Count]);
    }

    /// <summary>Takes M = trust·sensitivity, β = <paramref name="weight"/>, and 1 at each free node and 0 elsewhere.</summary>
    public void Set(double[] sensitivity, double trust, double weight, double[] free)
    {
        (this.free, this.weight) = (free, weight);
        for (var i = 0; i < mass.Length; i++)
        {
            (mass[i], stiffnesses[0][i]) = (trust * sensitivity[i], weight * penalty.Diagonal * penalty.Stiffness[i]);

            // To the coarser octaves, a fixed node is a heavy one.
            masses[0][i] = mass[i] + weight * penalty.Pull[i] + (1 - free[i]) * 0.1 * stiffnesses[0][i];
        }

        pyramid.Restrict(masses);
        pyramid.Restrict(stiffnesses);
        var octave = Math.Pow(4, penalty.Order);
        for (var level = 0; level < gains.Length; level++)
        {
            var softness = Math.Pow(octave, -level);
            for (var i = 0; i < gains[level].Length; i++)
            {
                var (m, k) = (masses[level][i], stiffnesses[level][i] * softness);
                gains[level][i] = m > 0 ? 1 / (m + k) - (level > 0 ? 1 / (m + k * octave) : 0) : 0;
            }
        }
    }

    /// <summary>Replaces b by x.</summary>
    public void Solve(double[] vector)
    {
        Vectors.Multiply(vector, free, residual);
        Array.Clear(vector);
        Array.Clear(direction);
        var (size, gained) = (1.0, 0.0);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var preconditioned = Precondition();
            var next = Vectors.Dot(residual, preconditioned);
            Vectors.Combine(preconditioned, next / size, direction, direction);
            penalty.Curvature(direction, scratch);
            Vectors.Multiply(mass, direction, product);
            Vectors.AddScaled(product, weight, scratch);
            Vectors.Multiply(product, free, product);
            var step = (size = next) / Vectors.Dot(direction, product);
            if (!(step > 0 && double.IsFinite(step)))
            {
                return;
            }

            Vectors.AddScaled(vector, step, direction);
            Vectors.AddScaled(residual, -step, product);
            if (step * size < Tolerance * (gained += step * size))
            {
                return;
            }
        }
    }

    private double[] Precondition()
    {
        residual.CopyTo(levels[0], 0);
        pyramid.Restrict(levels);
        for (var level = 0; level < levels.Length; level++)
        {
            Vectors.Multiply(levels[level], gains[level], levels[level]);
        }

        pyramid.Collapse(levels);
        Vectors.Multiply(levels[0], free, levels[0]);
        return levels[0];
    }
}
