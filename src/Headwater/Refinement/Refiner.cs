using Headwater.Forward;
using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Refinement;

/// <summary>
/// Fits the forward solver to the data, from coarse grids to fine, for as long as the grid's error matters.
/// Unless the shape is given, a smooth fit and one with edges go up side by side until one is clearly better.
/// </summary>
internal sealed class Refiner(Survey survey, NoiseEstimate noise, ReconstructionOptions options, Team team, Action<double> progress) : IDisposable
{
    private const int MostWidenings = 4;

    /// <summary>
    /// The lead of edges over smooth is the risk that they save, in units of what the smooth fit absorbs. Chance alone
    /// moves it by less than 1. A coarse grid blurs it, so a contender is dropped only well beyond that, and in 1D,
    /// where few data make it erratic and a fit costs little, never.
    /// </summary>
    private const double LeadToWin = 1, LeadToDropSmooth = 2.5, LeadToDropEdges = -0.4;

    private readonly List<Fit> fits = [];
    private readonly List<Choice> choices = [];
    private StateRange range = survey.Range;
    private Fit[] contenders = [];
    private int rounds, widenings;
    private string start = "background";

    public Fit Best { get; private set; } = null!;

    public IReadOnlyList<Choice> Choices => choices;

    public RefinementRecord Record => new(
        start,
        [.. Best.Objective],
        [.. fits.Where(fit => fit.Penalty.Shape == Best.Penalty.Shape).SelectMany(fit => fit.Trials.Select((trial, k) =>
            new WeightTrial(fit.Penalty.Shape, trial.Weight, trial.Imbalance, fit == Best && k == fit.Trials.Count - 1)))],
        fits.Sum(fit => fit.Evaluations),
        Best.Converged);

    private double Min => Math.Max(options.Bounds(survey.Mesh.Problem.ValueScale).Min, range.LowLimit);

    private double Max => Math.Min(options.Bounds(survey.Mesh.Problem.ValueScale).Max, range.HighLimit);

    /// <summary>Without dispersion, the data may hold edges that only the next grid can tell from a steep slope.</summary>
    private bool MayHideEdges => contenders.Length > 1 && !survey.Mesh.Problem.Disperses;

    /// <param name="carleman">The Carleman stage's result on the results' grid, or null if it diverged.</param>
    public void Run(double[]? carleman)
    {
        var rungs = GridLadder.For(survey);
        var level = NewLevel(survey.Mesh.On(rungs[0].Grid));
        var state = ChooseStart(level, carleman);
        Shape[] shapes = options.Shape == Shape.Auto ? [Shape.Smooth, Shape.Edges] : [options.Shape];
        Contend([.. shapes.Select(shape => new Fit(level, shape, state, Min, Max))]);
        for (var rung = 1; rung < rungs.Count && (Array.Exists(contenders, GridMatters) || (rung == 1 && MayHideEdges)); rung++)
        {
            Continue(NewLevel(survey.Mesh.On(rungs[rung].Grid)));
        }

        Best.Finish();
        var edges = Best.Penalty.Shape == Shape.Edges;
        choices.Add(new Choice("shape", edges ? "edges" : "smooth", shapes.Length == 1
            ? "Given."
            : $"A state with sharp edges predicts the data {(edges ? "" : "not ")}clearly better than a smooth one."));
        choices.Add(new Choice("grid", Best.Level.Mesh.Grid.Nodes, Best.Level.Mesh.Grid.SameAs(rungs[^1].Grid)
            ? "The finest grid that the results, the number of samples and the cost call for."
            : "On this grid the solver's own error is small beside the noise that the fit absorbs."));
        choices.Add(new Choice("penalty_weight", Best.Weight, "The weight at which the penalty balances the noise and grid error that the fit would absorb."));
    }

    public void Dispose() => fits.ForEach(fit => fit.Dispose());

    /// <summary>Drifting noise also fits better as a staircase, but its steps are small beside the state, where a real edge is not.</summary>
    private static bool Differ(Fit smooth, Fit edges) =>
        smooth.State.Zip(edges.State, (a, b) => Math.Abs(a - b)).Max() > 0.2 * (edges.State.Max() - edges.State.Min());

    /// <summary>An edge is sharper on every finer grid, so for edges any error above a tenth of the noise matters.</summary>
    private bool GridMatters(Fit fit) => fit.Level.Bins.Energy(fit.GridError) is var error
        && error > Math.Pow(Math.Max(noise.Level / 10, 5e-4), 2) * fit.Level.Bins.Energy(fit.Predicted)
        && (error > 0.3 * fit.Absorbed * fit.Scatter.NoiseShare || (fit == Best && fit.Penalty.Shape == Shape.Edges && !survey.Mesh.Problem.Disperses));

    private Level NewLevel(Mesh mesh) => new(mesh, range, survey, noise, team);

    private double[] ChooseStart(Level level, double[]? carleman)
    {
        var background = Array.ConvertAll(level.Movable, inside => inside * survey.Background);
        if (carleman is null)
        {
            choices.Add(new Choice("start", start, "The Carleman stage diverged, so refinement began from the background."));
            return background;
        }

        double[] seen = [.. carleman.Select((value, node) => Math.Clamp(survey.Observability.Observed[node] ? value : survey.Background, Min, Max))];
        var guess = Interpolation.Transfer(survey.Mesh, seen, level.Mesh);
        using var misfit = level.NewMisfit();
        var better = 2 * misfit.Evaluate(guess, level.Bins.Values) < level.Bins.Distance(level.FromBackground, level.Bins.Values);
        start = better ? "carleman" : start;
        choices.Add(new Choice("start", start, $"The Carleman result fits the data {(better ? "better" : "no better")} than the background does."));
        return better ? guess : background;
    }

    private void Continue(Level level) => Contend([.. contenders.Select(fit => new Fit(level, fit, Min, Max))]);

    private void Contend(Fit[] entries)
    {
        Dispose();
        fits.AddRange(entries);
        var left = Math.Pow(0.6, rounds++);
        team.For(entries.Length, k => entries[k].Search(k == 0 ? fraction => progress(1 - left * (1 - 0.4 * fraction)) : _ => { }));
        contenders = Array.FindAll(entries, fit => double.IsFinite(fit.Objective[^1]));
        Best = contenders.FirstOrDefault()
            ?? throw new NoResultException("The forward solve grows without bound. Check the signs and units of the reaction and the memory.");
        if (contenders is [var smooth, var edges])
        {
            var lead = (smooth.Risk - edges.Risk) / smooth.Absorbed;
            Best = lead > LeadToWin && Differ(smooth, edges) ? edges : smooth;
            contenders = lead is > LeadToDropEdges and < LeadToDropSmooth || survey.Mesh.Grid.Dimension == 1 ? contenders : [Best];
        }

        CoverRange();
    }

    /// <summary>Prepares c and f anew where the state has outgrown their range, as after strong decay or dispersion.</summary>
    private void CoverRange()
    {
        var (problem, known) = (survey.Mesh.Problem, survey.Known);
        var (low, high) = ForwardRun.Extremes(Best.Level.Mesh, Best.State);
        if (range.Holds(low, high) || (problem.Speed?.Varies != true && problem.Reaction?.Varies != true) || widenings++ >= MostWidenings)
        {
            return;
        }

        var (below, above) = (Math.Max(known.Low - range.Low, 1.3 * (known.Low - low)), Math.Max(range.High - known.High, 1.3 * (high - known.High)));
        range = StateRange.Around(survey.Mesh, known.Low, known.High, below, above);
        if (!Best.Level.Scheme.IsLinear || !new Discretisation(Best.Level.Mesh, range, SchemeSettings.Inversion).IsLinear)
        {
            Continue(NewLevel(Best.Level.Mesh));
        }
    }
}
