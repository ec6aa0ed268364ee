using Headwater.Model;

namespace Headwater.Forward;

/// <summary>How finely the high-order scheme works.</summary>
/// <param name="Courant">The most cells crossed in a step, summed over the axes. Stability ends at 1.43.</param>
/// <param name="Band">The depth of the band beyond an outflow; an error there shrinks by 0.57 for each node.</param>
/// <param name="Smallness">The square of a wiggle that is too small to limit, in reference units. Null limits nothing.</param>
/// <param name="MemoryTolerance">The relative change in u, over the whole record, that the kernel's fit may cause.</param>
internal sealed record SchemeSettings(double Courant, int Band, double? Smallness, double MemoryTolerance)
{
    public static SchemeSettings Simulation { get; } = new(0.5, 10, 1e-10, 1e-5);

    public static SchemeSettings Inversion { get; } = new(1.2, 4, null, 2e-4);
}

/// <summary>Everything the high-order scheme needs to know of a problem on one grid, and its time step.</summary>
internal sealed class Discretisation
{
    private const int FewestSteps = 24;
    private const double MostSteps = 2e7;

    /// <summary>The Runge–Kutta method is stable for decay up to 2.5 per step.</summary>
    private const double StableDecay = 2.3;

    private readonly Separation? kernel;

    public Discretisation(Mesh mesh, StateRange range, SchemeSettings settings, double horizon = ReferenceProblem.EndTime)
    {
        (Lattice, Range, Settings, Horizon) = (new Lattice(mesh, settings.Band), range, settings, horizon);
        (Flux, Reaction) = (StateLaw.Flux(mesh, range), StateLaw.Reaction(mesh, range));
        Dispersion = mesh.Problem.Disperses ? new DispersionStencil(Lattice, Flux.Steepest) : null;
        kernel = mesh.Problem.Memory is { } memory ? new Separation(memory, mesh.Points, Separation.Lags(horizon)) : null;
        Steps = CountSteps();
        InstantMemory = new double[mesh.Inside.Length];
        if (kernel?.Pivots.Length > 0)
        {
            var weights = Array.ConvertAll(kernel.Pivots, pivot => MemoryWeights.At(mesh.Problem.Memory!, pivot, Step, Steps));
            Memory = MemoryRealization.Fit(Array.ConvertAll(weights, sequence => sequence[1..]), settings.MemoryTolerance / horizon);
            InstantMemory = Mix(r => weights[r][0]);
            MemoryOutputs = [.. Enumerable.Range(0, Memory.States).Select(state => Mix(r => Memory.Outputs[r][state]))];
        }
    }

    public Lattice Lattice { get; }

    public Mesh Mesh => Lattice.Mesh;

    public StateRange Range { get; }

    public SchemeSettings Settings { get; }

    public double Horizon { get; }

    public int Steps { get; }

    public double Step => Horizon / Steps;

    public StateLaw Flux { get; }

    public StateLaw Reaction { get; }

    public DispersionStencil? Dispersion { get; }

    public MemoryRealization? Memory { get; }

    /// <summary>V₀ at each inside node: the memory of the running step, which acts as a linear reaction.</summary>
    public double[] InstantMemory { get; }

    /// <summary>For each memory state, its weight at each inside node.</summary>
    public double[][] MemoryOutputs { get; } = [];

    /// <summary>Whether the solution is an affine function of the initial state, so that the adjoint needs no stored states.</summary>
    public bool IsLinear => Kernels == new KernelChoice(false, LawForm.Linear, LawForm.Linear);

    public KernelChoice Kernels => new(Settings.Smallness is not null, Flux.Form, Reaction.Form);

    /// <inheritdoc cref="Lattice.FaceOrders"/>
    public double[] FaceOrders(int axis)
    {
        var orders = Lattice.FaceOrders(axis);
        foreach (var (_, cell) in Dispersion?.UpwindFaces.Where(face => face.Axis == axis) ?? [])
        {
            orders[cell] = Math.Sign(orders[cell]) * Lattice.FirstOrder;
        }

        return orders;
    }

    /// <summary>A warning if the recursion cannot follow the kernel closely enough.</summary>
    public Warning? KernelWarning() => Memory?.Error * Horizon is > 0.02 and var error
        ? new Warning("kernel-fit", Text.Of($"The memory kernel is too rough to follow closely: values may be off by up to {Math.Min(error, 1) * 100:F0} %. Smooth its jumps or fast oscillations."))
        : null;

    private double[] Mix(Func<int, double> ofPivot)
    {
        var mixed = new double[Mesh.Inside.Length];
        for (var r = 0; r < kernel!.Pivots.Length; r++)
        {
            var (value, shares) = (ofPivot(r), kernel.Weights[r]);
            for (var i = 0; i < mixed.Length; i++)
            {
                mixed[i] += value * shares[i];
            }
        }

        return mixed;
    }

    private int CountSteps()
    {
        double stable = 0, spreading = 0;
        for (var i = 0; i < Mesh.Inside.Length; i++)
        {
            var crossing = 0.0;
            foreach (var a in Lattice.FlowAxes)
            {
                crossing += Math.Abs(Mesh.Flow[Mesh.Inside[i]][a]) * Flux.Steepest[i] / Mesh.Grid.Spacing(a);
            }

            var spread = (Dispersion?.Rate(Lattice.Cells[i]) ?? 0) / StableDecay;
            spreading = Math.Max(spreading, spread);
            stable = Math.Max(stable, crossing / Settings.Courant + spread + Reaction.Steepest[i] / StableDecay);
        }

        // A reaction must be followed, not just survived, and so must the oscillation that a strong kernel causes.
        var reacting = Reaction.Steepest.Max() / (0.4 * Settings.Courant);
        var steps = Math.Max(FewestSteps, Math.Ceiling(Horizon * Math.Max(stable, reacting) - 1e-6));
        var cause = reacting >= stable ? "reaction" : spreading > stable / 2 ? "dispersion" : "flow";
        while (steps <= MostSteps && kernel?.Pivots.Length > 0 && MemoryPerStep(Horizon / steps) > 0.02 * Settings.Courant)
        {
            (steps, cause) = (Math.Ceiling(steps * 1.25), "memory");
        }

        return steps <= MostSteps ? (int)steps : throw new InvalidInputException($"equation.{cause}", Text.Of(
            $"The {cause} is so fast for this record and grid that one solve would take over {MostSteps:N0} steps. Check its units, shorten the record or use fewer nodes."));
    }

    private double MemoryPerStep(double step) =>
        step * kernel!.Pivots.Max(pivot => Math.Abs(MemoryWeights.At(Mesh.Problem.Memory!, pivot, step, 1)[0]));
}
