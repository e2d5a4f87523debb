"""General helpers with no dispatch logic, which any layer may import.

Each module covers one topic, such as phone numbers, webhook signing, TLS, logging or reading files. The
package imports nothing from the rest of the gateway except `gateway.errors`.
"""
