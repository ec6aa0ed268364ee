namespace Headwater.Cli.Sweeps;

/// <summary>Holds a run back while those that are under way leave it too little memory. A run that is alone always goes ahead.</summary>
internal sealed class MemoryGate(double bytes)
{
    private readonly object gate = new();
    private double taken;
    private int running;

    public T Run<T>(double need, Func<T> work)
    {
        lock (gate)
        {
            while (running > 0 && taken + need > bytes)
            {
                Monitor.Wait(gate);
            }

            (running, taken) = (running + 1, taken + need);
        }

        try
        {
            return work();
        }
        finally
        {
            lock (gate)
            {
                (running, taken) = (running - 1, taken - need);
                Monitor.PulseAll(gate);
            }
        }
    }
}
