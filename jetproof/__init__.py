"""jetproof"""
