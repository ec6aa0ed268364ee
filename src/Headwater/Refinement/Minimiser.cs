using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>One minimisation of misfit + Weight·Penalty over the nodes that may move, within bounds.</summary>
/// <param name="Data">The binned values to fit.</param>
/// <param name="Penalty">The penalty.</param>
/// <param name="Weight">β.</param>
/// <param name="Movable">1 at each node that may change, else 0.</param>
/// <param name="Min">The lower bound.</param>
/// <param name="Max">The upper bound.</param>
internal sealed record Objective(double[] Data, IPenalty Penalty, double Weight, double[] Movable, double Min = double.NegativeInfinity, double Max = double.PositiveInfinity);

/// <summary>
/// Projected limited-memory BFGS, started each time from <see cref="Metric"/>. It remembers the misfit's curvature
/// apart from the penalty's, so what one weight taught it serves the next. Not thread-safe.
/// </summary>
internal sealed class Minimiser(Misfit misfit, Metric metric, double[] sensitivity)
{
    private const int MostBacktracks = 8;
    private readonly List<Secant> history = [];
    private readonly int memory = Math.Clamp(250_000 / sensitivity.Length, 8, 60);
    private readonly double[] free = new double[sensitivity.Length], gradient = new double[sensitivity.Length];
    private readonly double[] direction = new double[sensitivity.Length], trial = new double[sensitivity.Length];
    private double[] fitSlope = new double[sensitivity.Length], penaltySlope = new double[sensitivity.Length];

    /// <summary>The factor on the sensitivity that matches the misfit's curvature along the last step.</summary>
    private double trust = 1;

    /// <summary>
    /// Improves a state until three steps together gain less than <paramref name="negligible"/> plus
    /// <paramref name="share"/> of all that was gained. It leaves the misfit and the penalty evaluated there.
    /// </summary>
    public (List<double> Values, bool Converged) Run(Objective objective, double[] state, double negligible, double share, int mostSteps)
    {
        List<double> values = [misfit.Evaluate(state, objective.Data) + objective.Weight * objective.Penalty.Evaluate(state, penaltySlope)];
        if (!double.IsFinite(values[0]))
        {
            return (values, false);
        }

        misfit.Gradient(fitSlope);
        foreach (var secant in history)
        {
            objective.Penalty.Curvature(secant.Step, secant.Penalty);
        }

        while (values.Count <= mostSteps)
        {
            var enough = negligible + share * (values[0] - values[^1]);
            FindDirection(objective, state);
            var promise = -Vectors.Dot(gradient, direction);
            if ((values.Count > 3 && values[^4] - values[^1] < enough) || promise <= enough / 100)
            {
                return (values, true);
            }

            if (Search(objective, state, values[^1]) is { } value)
            {
                values.Add(value);
                continue;
            }

            // Rounding hides any further gain, unless stale curvature misled the search.
            misfit.Evaluate(state, objective.Data);
            objective.Penalty.Evaluate(state, penaltySlope);
            if (history.Count == 0)
            {
                return (values, true);
            }

            Forget();
        }

        return (values, false);
    }

    public void Forget()
    {
        history.Clear();
        trust = 1;
    }

    private void FindDirection(Objective objective, double[] state)
    {
        Vectors.Combine(fitSlope, objective.Weight, penaltySlope, gradient);
        for (var i = 0; i < state.Length; i++)
        {
            var blocked = (state[i] <= objective.Min && gradient[i] > 0) || (state[i] >= objective.Max && gradient[i] < 0);
            free[i] = blocked ? 0 : objective.Movable[i];
        }

        Vectors.Multiply(gradient, free, direction);
        Vectors.Scale(direction, -1);
        Span<double> shares = stackalloc double[history.Count];
        for (var k = history.Count - 1; k >= 0; k--)
        {
            var secant = history[k].Restrict(objective.Weight, free);
            shares[k] = secant.Inverse * Vectors.Dot(secant.Step, direction);
            Vectors.AddScaled(direction, -shares[k], secant.Change);
        }

        metric.Set(sensitivity, trust, objective.Weight, free);
        metric.Solve(direction);
        for (var k = 0; k < history.Count; k++)
        {
            Vectors.AddScaled(direction, shares[k] - history[k].Inverse * Vectors.Dot(history[k].Change, direction), history[k].Step);
        }

        Vectors.Multiply(direction, free, direction);
    }

    /// <summary>Moves the state along the direction, cut off at the bounds. Null if no length gains enough.</summary>
    private double? Search(Objective objective, double[] state, double before)
    {
        var secant = history.Count == memory ? history[0] : new Secant(state.Length);
        history.Remove(secant);
        var length = 1.0;
        for (var attempt = 0; attempt < MostBacktracks; attempt++)
        {
            for (var i = 0; i < state.Length; i++)
            {
                trial[i] = free[i] > 0 ? Math.Min(Math.Max(state[i] + length * direction[i], objective.Min), objective.Max) : state[i];
            }

            Vectors.Combine(trial, -1, state, secant.Step);
            var slope = Vectors.Dot(gradient, secant.Step);
            var value = slope < 0
                ? misfit.Evaluate(trial, objective.Data) + objective.Weight * objective.Penalty.Evaluate(trial, secant.Penalty)
                : double.NaN;
            if (value < before + 1e-4 * slope)
            {
                trial.CopyTo(state, 0);
                Learn(secant);
                return value;
            }

            length *= double.IsFinite(value) ? Math.Clamp(-slope / (2 * (value - before - slope)), 0.1, 0.5) : 0.25;
        }

        return null;
    }

    /// <summary>Takes the new gradients, of which the penalty's is in the secant already, and keeps their changes.</summary>
    private void Learn(Secant secant)
    {
        misfit.Gradient(secant.Fit);
        (fitSlope, secant.Fit, penaltySlope, secant.Penalty) = (secant.Fit, fitSlope, secant.Penalty, penaltySlope);
        Vectors.Combine(fitSlope, -1, secant.Fit, secant.Fit);
        Vectors.Combine(penaltySlope, -1, secant.Penalty, secant.Penalty);
        history.Add(secant);

        Vectors.Multiply(sensitivity, secant.Step, trial);
        var ratio = Vectors.Dot(secant.Step, secant.Fit) / Vectors.Dot(secant.Step, trial);
        trust = ratio > 0 ? Math.Clamp(Math.Sqrt(trust * ratio), 1e-4, 10) : trust;
    }

    /// <summary>A step, and the changes that it made in the gradients of the misfit and of the penalty.</summary>
    private sealed class Secant(int length)
    {
        public double[] Step { get; } = new double[length];

        public double[] Fit { get; set; } = new double[length];

        public double[] Penalty { get; set; } = new double[length];

        /// <summary>The change in the whole gradient, on the free nodes.</summary>
        public double[] Change { get; } = new double[length];

        /// <summary>One over the curvature along the step, or 0 where that is not safely positive.</summary>
        public double Inverse { get; private set; }

        public Secant Restrict(double weight, double[] free)
        {
            Vectors.Combine(Fit, weight, Penalty, Change);
            var whole = Vectors.Dot(Step, Change);
            Vectors.Multiply(Change, free, Change);
            var curvature = Vectors.Dot(Step, Change);
            Inverse = whole > 0 && curvature > 0.2 * whole ? 1 / curvature : 0;
            return this;
        }
    }
}
